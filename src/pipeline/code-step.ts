import type { ToolContext } from '../tools/tool.js';
import { isToolError } from '../tools/tool-error.js';
import { noteDone } from './settle.js';
import type { Step } from './step.js';
import { StepError } from './step-error.js';

/** A named step of plain code. Of what it throws, only a `ToolError`'s message reaches the user. */
export function codeStep<Input, Output>(
  name: string,
  run: (input: Input, context: ToolContext) => Output | Promise<Output>,
): Step<Input, Output> {
  const step: Step<Input, Output> = async (input, context) => {
    context.signal.throwIfAborted();
    try {
      const output = await run(input, context);
      noteDone(context, { step: name, output });
      return output;
    } catch (cause) {
      context.signal.throwIfAborted();
      if (cause instanceof StepError) throw cause;
      const reason = isToolError(cause) ? cause.message : undefined;
      throw new StepError({ step: name, code: 'failed', reason, cause });
    }
  };
  // `withFallback` names a step whose output it refuses.
  return Object.defineProperty(step, 'name', { value: name });
}
