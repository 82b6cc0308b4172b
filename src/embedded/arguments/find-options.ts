import { isCommon, wordSet } from '../language/english.js';
import type { Token } from '../language/tokens.js';
import { stemOf, wordsOf } from '../ranking/words.js';
import type { Candidate } from './candidate.js';
import { optionsOf, type Slot } from './slots.js';

const REFUSERS = wordSet('less too');
const NO = wordSet('no not nope off false disable disabled blank empty none unanswered skipped missing');
const YES = wordSet('yes yeah yep sure on true enable enabled');

const CURRENCIES = Object.entries({
  ...{ USD: '$ dollar buck', EUR: '€ euro', GBP: '£ pound sterling quid', JPY: 'yen', INR: 'rupee' },
  ...{ CHF: 'franc', CNY: 'yuan', MXN: 'peso', CAD: '', AUD: '', NZD: '', SEK: '', NOK: '', BRL: '' },
}).map(([code, names]) => [code, [code, ...names.split(' ')].filter(Boolean)] as const);

/** Mentions of the options, each of which has some phrases that stand for it. */
export function findMentions(
  tokens: readonly Token[],
  options: readonly (readonly [unknown, readonly string[]])[],
): Candidate[] {
  const found: Candidate[] = [];
  for (const [value, phrases] of options) {
    for (const phrase of phrases) {
      const stems = phrase.toLowerCase().split(' ').map(stemOf);
      tokens.forEach((token, from) => {
        const isSign = phrase.length === 1 && token.word[0] === phrase && /^.\d/.test(token.word);
        const isQuoted =
          token.passage && token.raw.length === phrase.length && token.raw.toLowerCase() === phrase;
        if (!isSign && !isQuoted && !stems.every((stem, at) => tokens[from + at]?.stem === stem)) return;
        if (token.negated || (token.gap === '' && REFUSERS.has(tokens[from - 1]?.word ?? ''))) return;
        // A sign shares its token with the amount, so it takes none up.
        const to = isSign ? from : from + stems.length;
        found.push({ from, to, value, weight: (isCommon(phrase) ? 1 : 1.2) + stems.length / 10 });
      });
    }
  }
  return found.sort((a, b) => a.from - b.from);
}

export function findOptions(tokens: readonly Token[], slot: Slot): Candidate[] {
  if (slot.kind === 'currency') return findMentions(tokens, CURRENCIES);
  const phrasesOf = (option: unknown) => [
    wordsOf(String(option)).join(' '),
    String(option).toLowerCase().replaceAll('-', ''),
    ...(CURRENCIES.find(([code]) => code === String(option).toUpperCase())?.[1] ?? []),
  ];
  const mentions = findMentions(
    tokens,
    optionsOf(slot).map((option) => [option, [...new Set(phrasesOf(option))]]),
  );
  // In "from low to high", low is the old value unless the slot is the starting point.
  return mentions.filter(
    ({ from }) =>
      tokens[from - 1]?.word !== 'from' ||
      !mentions.some((next) => next.from > from) ||
      slot.cues.has('from'),
  );
}

/** "With insurance", "no insurance", "insurance: off". A flag with no name of its own takes a bare on or off. */
export function findFlags(tokens: readonly Token[], slot: Slot, isAsked: boolean): Candidate[] {
  return tokens.flatMap((token, from) => {
    if (slot.labels.has(token.stem)) {
      const rest = tokens.slice(from + 1, from + 4);
      const end = rest.findIndex(({ gap, word }) => (gap !== '' && gap !== ':') || word === 'and');
      const isDenied = rest.slice(0, end < 0 ? 3 : end).some((next) => NO.has(next.word) || next.negated);
      return { from, to: from + 1, value: !token.negated && !isDenied, weight: 1.5 };
    }
    const isSwitch = slot.labels.size === 0 || slot.labels.has('stat') || slot.labels.has('power');
    if (!(isAsked || isSwitch) || !(YES.has(token.word) || NO.has(token.word))) return [];
    return { from, to: from + 1, value: YES.has(token.word), weight: 1 };
  });
}
