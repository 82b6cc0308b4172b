import type { ToolContext } from '../tools/tool.js';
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

/** Runs one step on each item of a list, `concurrency` at a time. The outputs keep the items' order. */
export function fanOut<Item, Output>(
  step: Step<Item, Output>,
  { concurrency = 4 }: { concurrency?: number } = {},
): Step<readonly Item[], Output[]> {
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new RangeError(`fanOut: concurrency must be a whole number of at least 1, not ${concurrency}.`);
  }
  return (items, context) => runTogether(items, step, { concurrency, context });
}

/** Maps `items` in order, `concurrency` at a time. The first failure aborts the rest and starts no more. */
async function runTogether<Item, Output>(
  items: readonly Item[],
  run: (item: Item, context: ToolContext) => Promise<Output>,
  { concurrency, context }: { concurrency: number; context: ToolContext },
): Promise<Output[]> {
  const siblings = new AbortController();
  const shared = { ...context, signal: AbortSignal.any([context.signal, siblings.signal]) };
  const outputs: Output[] = [];
  const queue = items.entries();
  const work = async () => {
    for (const [index, item] of queue) {
      shared.signal.throwIfAborted();
      outputs[index] = await run(item, shared);
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(concurrency, items.length) }, work));
    return outputs;
  } catch (error) {
    siblings.abort();
    throw error;
  }
}
