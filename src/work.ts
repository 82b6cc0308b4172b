import { setImmediate } from 'node:timers/promises';

/** A long computation, which yields wherever it may be paused. */
export type Work<Result> = Generator<void, Result, void>;

const SLICE_MS = 5;

export function* mapWork<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item, at: number) => Result,
): Work<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(map(item, results.length));
    yield;
  }
  return results;
}

export function atOnce<Result>(work: Work<Result>): Result {
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}

/** Gives way to the event loop every few milliseconds. */
export async function inSlices<Result>(work: Work<Result>): Promise<Result> {
  for (let pauseAt = performance.now() + SLICE_MS; ; ) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < pauseAt) continue;
    await setImmediate();
    pauseAt = performance.now() + SLICE_MS;
  }
}
