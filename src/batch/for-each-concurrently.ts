/**
 * Works through `items`, taking the next only when a worker is free. After a failure it takes no more, and
 * rejects once the work that had started is over.
 */
export async function forEachConcurrently<Item>(
  items: Iterator<Item> | AsyncIterator<Item>,
  concurrency: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  async function worker() {
    for (let next = await items.next(); !next.done && failures.length === 0; next = await items.next()) {
      await work(next.value);
    }
  }
  await Promise.all(
    Array.from({ length: concurrency }, () => worker().catch((error) => failures.push(error))),
  );
  await items.return?.();
  if (failures.length > 0) throw failures[0];
}
