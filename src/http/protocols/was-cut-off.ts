import type { Answer } from '../../router/answer.js';

/** Whether the reply ends at the model's length limit. */
export function wasCutOff({ warnings }: Answer): boolean {
  return warnings.some(({ code }) => code === 'reply_truncated' || code === 'output_truncated');
}
