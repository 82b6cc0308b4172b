import { runTogether } from './run-together.js';
import type { Step } from './step.js';

/** Runs every step on the same input at once, and returns their outputs under the same keys. */
export function parallel<Input, Outputs extends object>(
  steps: { [Key in keyof Outputs]: Step<Input, Outputs[Key]> } & Record<string, Step<Input, unknown>>,
): Step<Input, Outputs> {
  const entries = Object.entries<Step<Input, unknown>>(steps);
  return async (input, context) => {
    const outputs = await runTogether(
      entries,
      async ([key, step], shared) => [key, await step(input, shared)],
      {
        concurrency: entries.length,
        context,
      },
    );
    return Object.fromEntries(outputs);
  };
}
