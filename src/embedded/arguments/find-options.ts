import { wordsOf } from '../../ranking/words.js';
import { CONNECTORS, wordSet } from '../language/english.js';
import { hasWord, type Token } from '../language/tokens.js';
import type { Candidate } from './candidate.js';
import { findMentions } from './find-mentions.js';
import { optionsOf, type Slot } from './slots.js';

const NO = wordSet('no not nope off false disable disabled blank empty none unanswered skipped missing');
const UNDONE = wordSet('never yet still forgot havent hasnt didnt');
const YES = wordSet('yes yeah yep sure on true enable enabled');

const CURRENCIES = Object.entries({
  ...{ USD: '$ dollar buck', EUR: '€ euro', GBP: '£ pound sterling quid', JPY: 'yen', INR: 'rupee' },
  ...{ CHF: 'franc', CNY: 'yuan', MXN: 'peso', CAD: '', AUD: '', NZD: '', SEK: '', NOK: '', BRL: '' },
}).map(([code, names]) => [code, [code, ...names.split(' ')].filter(Boolean)] as const);

export function findOptions(tokens: readonly Token[], slot: Slot): Candidate[] {
  if (slot.kind === 'currency') return findMentions(tokens, CURRENCIES, () => CURRENCIES);
  const phrasesOf = (option: unknown) => [
    wordsOf(String(option)).join(' '),
    String(option).toLowerCase().replaceAll('-', ''),
    ...(CURRENCIES.find(([code]) => code === String(option).toUpperCase())?.[1] ?? []),
  ];
  const mentions = findMentions(tokens, slot, () =>
    optionsOf(slot).map((option) => [option, phrasesOf(option)]),
  );
  // "Check my balance" does not mean the checking account.
  const isVerb = ({ to }: Candidate) =>
    /^(my|the)$/.test(tokens[to]?.word ?? '') && tokens[to]?.gap === '' && to === 1;
  return mentions.filter((mention) => !isVerb(mention));
}

/** "With insurance", "no insurance", "insurance: off". A flag with no name of its own takes a bare on or off. */
export function findFlags(tokens: readonly Token[], slot: Slot, isAsked: boolean): Candidate[] {
  return tokens.flatMap((token, from) => {
    if (slot.labels.has(token.stem)) {
      const rest = tokens.slice(from + 1, from + 4);
      const end = rest.findIndex(({ gap, word }) => (gap !== '' && gap !== ':') || word === 'and');
      const isDenied = rest.slice(0, end < 0 ? 3 : end).some((next) => NO.has(next.word) || next.negated);
      const isUndone = hasWord(clauseBefore(tokens, from), UNDONE);
      return { from, to: from + 1, value: !(token.negated || isDenied || isUndone), weight: 1.5 };
    }
    const isSwitch = slot.labels.size === 0 || slot.labels.has('stat') || slot.labels.has('power');
    if (!(isAsked || isSwitch) || !(YES.has(token.word) || NO.has(token.word))) return [];
    return { from, to: from + 1, value: YES.has(token.word), weight: 1 };
  });
}

/** Up to six words before `at`, in its clause. */
function clauseBefore(tokens: readonly Token[], at: number): Token[] {
  const words = tokens.slice(Math.max(at - 6, 0), at + 1);
  return words.slice(
    Math.max(
      words.findLastIndex(({ gap, word }) => gap !== '' || CONNECTORS.has(word)),
      0,
    ),
  );
}
