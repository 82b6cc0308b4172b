import { stemOf } from '../../ranking/words.js';
import { isCommon } from './english.js';
import type { Token } from './tokens.js';

const MIN_LETTERS = 5;
const MAX_LETTERS = 16;

/** Mends, in place, words that are one slip away from one of `targets`. What was typed stays in `raw`. */
export function createSpeller(
  targets: Iterable<string>,
  isKnown: (token: Token) => boolean,
): (tokens: readonly Token[]) => void {
  const byShortening = new Map<string, string>();
  const whole = new Set([...targets].filter((word) => word.length >= MIN_LETTERS));
  for (const word of whole)
    for (const short of shorteningsOf(word)) if (!byShortening.has(short)) byShortening.set(short, word);

  // A letter lost, added or swapped. One letter for another too often makes a different word.
  const mend = (word: string) =>
    byShortening.get(word) ??
    shorteningsOf(word)
      .map((short) => (whole.has(short) ? short : byShortening.get(short)))
      .find((target) => target && (target.length < word.length || lettersOf(target) === lettersOf(word)));

  return (tokens) => {
    for (const token of tokens) {
      const { word } = token;
      if (word.length < MIN_LETTERS || word.length > MAX_LETTERS || isCommon(word) || isKnown(token))
        continue;
      const mended = mend(word);
      if (mended) Object.assign(token, { word: mended, stem: stemOf(mended) });
    }
  };
}

/** People seldom miss the first letter. */
function shorteningsOf(word: string): string[] {
  const shortenings: string[] = [];
  for (let at = 1; at < word.length; at++) shortenings.push(word.slice(0, at) + word.slice(at + 1));
  return shortenings;
}

const lettersOf = (word: string) => [...word].sort().join('');
