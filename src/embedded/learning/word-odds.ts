import { entryOf } from '../../learning/counts.js';
import { mapWork, type Work } from '../../work.js';
import { isCommon } from '../language/english.js';
import type { Token } from '../language/tokens.js';
import type { Example } from './vocabulary.js';

// A regression ignores "shady" once "is this" explains its examples. Counting lets the word speak for itself
// in a phrasing that no example has.

/** A word starts out as if it had been seen this often, with no label favoured. */
const PSEUDOCOUNT = 2;
/** Words are not independent, so their odds count for less than in naive Bayes. */
const POWER = 0.4;
const MAX_WORDS = 24;

/** For each label, how often its examples have each telling stem. */
export type StemCounts = [string, number][][];

export const countStems = (byLabel: readonly (readonly Example[])[]): Work<StemCounts> =>
  mapWork(byLabel, (examples) => {
    const counts = new Map<string, [string, number]>();
    for (const stem of examples.flatMap(({ tokens }) => tellingStems(tokens)))
      entryOf(counts, stem, (): [string, number] => [stem, 0])[1]++;
    return [...counts.values()];
  });

/** How much a message's telling words favour each label. */
export function createWordOdds(byLabel: StemCounts): (tokens: readonly Token[]) => number[] {
  const sizes = byLabel.map((counts) => counts.reduce((sum, [, count]) => sum + count, 0));
  const total = sizes.reduce((sum, size) => sum + size, 1);
  const labels = byLabel.map((counts, at) => ({
    counts: new Map(counts),
    // A label with few examples would otherwise own every word that it happens to have.
    share: Math.max((sizes[at] as number) / total, 1 / byLabel.length),
  }));
  return (tokens) => {
    const stems = tellingStems(tokens).slice(0, MAX_WORDS);
    return labels.map(
      ({ counts, share }) =>
        stems.reduce((odds, stem) => odds * (PSEUDOCOUNT + (counts.get(stem) ?? 0) / share), 1) ** POWER,
    );
  };
}

const tellingStems = (tokens: readonly Token[]) =>
  tokens
    .filter(({ passage, negated, word }) => !passage && !negated && !isCommon(word))
    .map(({ stem }) => stem);
