import { stemOf } from '../../ranking/words.js';
import { isCommon, wordSet } from '../language/english.js';
import type { Token } from '../language/tokens.js';
import type { Candidate } from './candidate.js';

/** Values, each with the phrases that stand for it. */
type Synonyms = readonly (readonly [value: unknown, phrases: readonly string[]])[];

type PhrasesByStart = Map<string, { value: unknown; stems: string[]; weight: number }[]>;

const REFUSERS = wordSet('less too');
const SIGNED_AMOUNT = /^[$£€]\d/;
const MAX_QUOTED_CHARS = 60;
const indexes = new WeakMap<object, PhrasesByStart>();

/** Where the tokens mention a value, in order. The phrases are read once for each `owner`. */
export function findMentions(
  tokens: readonly Token[],
  owner: object,
  phrasebook: () => Synonyms,
): Candidate[] {
  const index = indexes.get(owner) ?? indexOf(phrasebook());
  indexes.set(owner, index);
  const found: Candidate[] = [];
  tokens.forEach((token, from) => {
    if (token.negated || (token.gap === '' && REFUSERS.has(tokens[from - 1]?.word ?? ''))) return;
    const isSign = SIGNED_AMOUNT.test(token.word);
    const quoted = token.passage && token.raw.length <= MAX_QUOTED_CHARS ? stemsOf(token.raw) : undefined;
    for (const { value, stems, weight } of index.get(
      quoted?.[0] ?? (isSign ? token.word.charAt(0) : token.stem),
    ) ?? []) {
      // A sign shares its token with the amount, so it takes none up.
      if (isSign) found.push({ from, to: from, value, weight });
      else if (quoted?.join() === stems.join()) found.push({ from, to: from + 1, value, weight });
      else if (stems.every((stem, at) => tokens[from + at]?.stem === stem))
        found.push({ from, to: from + stems.length, value, weight });
    }
  });
  return found;
}

const stemsOf = (phrase: string) => phrase.toLowerCase().split(' ').map(stemOf);

function indexOf(phrasebook: Synonyms): PhrasesByStart {
  const index: PhrasesByStart = new Map();
  for (const [value, phrases] of phrasebook) {
    for (const phrase of new Set(phrases)) {
      const stems = stemsOf(phrase);
      const start = stems[0] as string;
      const weight = (isCommon(phrase) ? 1 : 1.2) + stems.length / 10;
      index.set(start, [...(index.get(start) ?? []), { value, stems, weight }]);
    }
  }
  return index;
}
