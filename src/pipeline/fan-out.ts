import { runTogether } from './run-together.js';
import type { Step } from './step.js';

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
