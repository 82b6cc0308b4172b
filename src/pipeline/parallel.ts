import { runTogether } from './run-together.js';
import type { FittingStep, Step } from './step.js';

type NeededByAll<Steps> = [Steps] extends [Step<infer Input, unknown>] ? Input : never;

/** Runs every step on the same input at once, and returns their outputs under the same keys. */
export function parallel<Input, Outputs extends object>(
  steps: { [Key in keyof Outputs]: FittingStep<Input, Outputs[Key]> },
): Step<Input, Outputs>;
export function parallel<Steps extends Record<string, Step<never, unknown>>>(
  steps: Steps,
): Step<NeededByAll<Steps[keyof Steps]>, { [Key in keyof Steps]: Awaited<ReturnType<Steps[Key]>> }>;
export function parallel(steps: Record<string, Step<unknown, unknown>>): Step<unknown, object> {
  const entries = Object.entries(steps);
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
