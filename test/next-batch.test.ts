import { AsyncLocalStorage } from 'node:async_hooks';
import { expect, test } from 'vitest';
import { nextBatch } from '../src/next-batch.js';

test('waiters go on in step, in their order of arrival', async () => {
  const steps = [];
  const work = async (name) => {
    await nextBatch();
    steps.push(`${name}1`);
    await null;
    steps.push(`${name}2`);
  };
  await Promise.all([work('a'), work('b')]);
  expect(steps).toEqual(['a1', 'b1', 'a2', 'b2']);
});

test('a waiter that waits again joins a later batch', async () => {
  const first = nextBatch();
  await first;
  expect(nextBatch()).not.toBe(first);
});

test("each waiter keeps its own async context, such as a host's trace", async () => {
  const storage = new AsyncLocalStorage();
  const read = (name) => storage.run(name, () => nextBatch().then(() => storage.getStore()));
  expect(await Promise.all([read('a'), read('b')])).toEqual(['a', 'b']);
});
