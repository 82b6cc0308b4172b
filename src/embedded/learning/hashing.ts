// Features are hashed into fixed tables: memory is bounded, and no strings are built per message.

export function hashOf(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** One hash for a kind of feature and its parts. */
export function mix(kind: number, first = 0, second = 0): number {
  let hash = Math.imul(Math.imul(kind + 1, 0x9e3779b1) ^ first, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15) ^ second, 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) & 0x3fffffff;
}

/** The same numbers in [0, 1) on every run, so that training always gives the same router. */
export function createRandom(): () => number {
  let drawn = 0;
  return () => mix(0, ++drawn) / 0x40000000;
}

export function shuffled<Item>(items: readonly Item[], seed: number): Item[] {
  const result = [...items];
  for (let at = result.length - 1; at > 0; at--) {
    const other = mix(seed, at) % (at + 1);
    const item = result[at] as Item;
    result[at] = result[other] as Item;
    result[other] = item;
  }
  return result;
}
