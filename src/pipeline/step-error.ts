import type { GenerateFailure } from '../tools/generate.js';
import { ToolError } from '../tools/tool-error.js';

export interface StepFailure {
  step: string;
  /** Why the model gave nothing, or `failed` when code threw. */
  code: GenerateFailure['code'] | 'failed';
  /** Shown to the user. */
  reason?: string;
  cause?: unknown;
}

/** A pipeline's failure. It names the step, and the user may see its message. */
export class StepError extends ToolError {
  override readonly name = 'StepError';
  readonly step: string;
  readonly code: StepFailure['code'];

  constructor({ step, code, reason, cause }: StepFailure) {
    super(`Step "${step}" failed.${reason ? ` ${reason}` : ''}`, { cause });
    this.step = step;
    this.code = code;
  }
}
