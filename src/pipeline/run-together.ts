import type { ToolContext } from '../tools/tool.js';

/** Maps `items` in order, `concurrency` at a time. The first failure aborts the rest and starts no more. */
export async function runTogether<Item, Output>(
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
