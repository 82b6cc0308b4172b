import { isCommon } from '../language/english.js';
import type { Token } from '../language/tokens.js';
import type { Example } from './vocabulary.js';

/** A word starts out as if it had been seen this often, with no label favoured. */
const PSEUDOCOUNT = 2;
/** Words are not independent, so their odds count for less than in naive Bayes. */
const POWER = 0.4;
const MAX_WORDS = 24;

/**
 * Learns how much each telling word favours each label. A regression ignores "shady" once "is this" explains
 * its examples; counting lets the word speak for itself in a phrasing that no example has.
 */
export function learnWordOdds(
  examplesByLabel: readonly (readonly Example[])[],
): (tokens: readonly Token[]) => number[] {
  const stemsByLabel = examplesByLabel.map((examples) =>
    examples.flatMap(({ tokens }) => tellingStems(tokens)),
  );
  const total = stemsByLabel.flat().length;
  // A label with few examples would otherwise own every word that it happens to have.
  const shares = stemsByLabel.map(({ length }) => Math.max(length / (total + 1), 1 / stemsByLabel.length));
  const counts = new Map<string, number[]>();
  stemsByLabel.forEach((stems, label) => {
    for (const stem of stems) {
      const row = counts.get(stem) ?? shares.map((share) => share * PSEUDOCOUNT);
      (row[label] as number)++;
      counts.set(stem, row);
    }
  });
  const oddsByStem = new Map(
    [...counts].map(([stem, row]) => [
      stem,
      row.map((count, label) => (count / (shares[label] as number)) ** POWER),
    ]),
  );

  return (tokens) => {
    const odds = shares.map(() => 1);
    for (const stem of tellingStems(tokens).slice(0, MAX_WORDS))
      oddsByStem.get(stem)?.forEach((factor, label) => {
        (odds[label] as number) *= factor;
      });
    return odds;
  };
}

const tellingStems = (tokens: readonly Token[]) =>
  tokens
    .filter(({ passage, negated, word }) => !passage && !negated && !isCommon(word))
    .map(({ stem }) => stem);
