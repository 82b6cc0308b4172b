import { entryOf } from './counts.js';

// A regression ignores "shady" once "is this" explains its examples. Counting lets the word speak for itself
// in a phrasing that no example has.

/** A word starts out as if it had been seen this often, with no label favoured. */
const PSEUDOCOUNT = 2;
/** Words are not independent, so their odds count for less than in naive Bayes. */
const POWER = 0.4;
const MAX_WORDS = 24;

/** How often one label's examples have each stem. */
export type StemCounts = [string, number][];

export function countStems(stems: readonly string[]): StemCounts {
  const counts = new Map<string, [string, number]>();
  for (const stem of stems) entryOf(counts, stem, (): [string, number] => [stem, 0])[1]++;
  return [...counts.values()];
}

/** How much some stems favour each label. */
export function createWordOdds(byLabel: readonly StemCounts[]): (stems: readonly string[]) => number[] {
  const sizes = byLabel.map((counts) => counts.reduce((sum, [, count]) => sum + count, 0));
  const total = sizes.reduce((sum, size) => sum + size, 1);
  const labels = byLabel.map((counts, at) => ({
    counts: new Map(counts),
    // A label with few examples would otherwise own every word that it happens to have.
    share: Math.max((sizes[at] as number) / total, 1 / byLabel.length),
  }));
  return (all) => {
    const stems = all.slice(0, MAX_WORDS);
    return labels.map(
      ({ counts, share }) =>
        stems.reduce((odds, stem) => odds * (PSEUDOCOUNT + (counts.get(stem) ?? 0) / share), 1) ** POWER,
    );
  };
}
