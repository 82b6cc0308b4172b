import type { ToolContext } from '../tools/tool.js';
import type { FittingStep, Step } from './step.js';

type AnyStep = (input: never, context: never) => Promise<unknown>;
type NeededByAll<Steps> = [Steps] extends [(input: infer Input, context: never) => unknown] ? Input : never;

/** Runs every step on the same input at once, and returns their outputs under the same keys. */
export function parallel<Input, Outputs extends object, Context = unknown>(
  steps: { [Key in keyof Outputs]: FittingStep<Input, Outputs[Key], Context> },
): Step<Input, Outputs, Context>;
export function parallel<Steps extends Record<string, AnyStep>, Context = unknown>(
  steps: Steps & Record<string, Step<never, unknown, Context>>,
): Step<NeededByAll<Steps[keyof Steps]>, { [Key in keyof Steps]: Awaited<ReturnType<Steps[Key]>> }, Context>;
export function parallel<Context>(
  steps: Record<string, Step<unknown, unknown, Context>>,
): Step<unknown, object, Context> {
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
export function fanOut<Item, Output, Context = unknown>(
  step: Step<Item, Output, Context>,
  { concurrency = 4 }: { concurrency?: number } = {},
): Step<readonly Item[], Output[], Context> {
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new RangeError(`fanOut: concurrency must be a whole number of at least 1, not ${concurrency}.`);
  }
  return (items, context) => runTogether(items, step, { concurrency, context });
}

/** Maps `items` in order, `concurrency` at a time. The first failure aborts the rest and starts no more. */
async function runTogether<Item, Output, Context extends Pick<ToolContext, 'signal'>>(
  items: readonly Item[],
  run: (item: Item, context: Context) => Promise<Output>,
  { concurrency, context }: { concurrency: number; context: Context },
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
