import { isCommon, wordSet } from '../language/english.js';
import type { Token } from '../language/tokens.js';
import type { Candidate } from './candidate.js';
import type { Slot } from './slots.js';

const UNITS = 'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen';
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety';
const NUMBER_WORDS = new Map<string, number>([
  ...`${UNITS} sixteen seventeen eighteen nineteen`.split(' ').map((word, at) => [word, at] as const),
  ...TENS.split(' ').map((word, at) => [word, 20 + at * 10] as const),
  ...Object.entries({ no: 0, single: 1, couple: 2, pair: 2, dozen: 12, hundred: 100, thousand: 1000 }),
]);
/** Numbers only beside a unit: "no photos", but not "no thanks". */
const SHY_WORDS = wordSet('no one single couple pair');
const DIGITS = /^[$£€#]?(-?\d{1,3}(?:,\d{3})+|-?\d{1,15})(?:[.,](\d{1,8}))?(k|[a-z]{1,4})?$/;
const NOT_UNITS = wordSet('am pm st nd rd th');
const MONEY = /amount|price|cost|total|budget|bill|fee|salary/i;
const MONEY_WORDS = wordSet('dollars euros pounds bucks quid usd eur gbp');
const WANTS = wordSet('want need me get like');
const ONLY = wordSet('just only best');
const STANDS_ALONE = wordSet('more please instead of');

export const isNumber = (word = ''): boolean =>
  /^\d+$/.test(word) || (NUMBER_WORDS.has(word) && !SHY_WORDS.has(word));

export function findNumbers(tokens: readonly Token[], slot: Slot): Candidate[] {
  const found: Candidate[] = [];
  for (let from = 0; from < tokens.length; from++) {
    const { word, negated } = tokens[from] as Token;
    const [, whole, fraction, suffix = ''] = DIGITS.exec(word) ?? [];
    let value = whole ? Number(`${whole.replaceAll(',', '')}.${fraction ?? 0}`) : NUMBER_WORDS.get(word);
    if (value === undefined || negated || NOT_UNITS.has(suffix)) continue;
    // "34F" is no count, but "5kg" may be a weight.
    if (suffix && suffix !== 'k' && isCount(slot)) continue;
    if (suffix === 'k') value *= 1000;
    let to = from + 1;
    for (let next = tokens[to]; next?.gap === '' && !SHY_WORDS.has(word); next = tokens[++to]) {
      const more = NUMBER_WORDS.get(next.word);
      if (!more || (more < 100 && (whole || value < 20))) break;
      value = more >= 100 ? value * more : value + more;
    }
    if (slot.schema.type === 'integer' && !Number.isInteger(value)) continue;

    found.push({ from, to, value, weight: weightOf(slot, tokens, from, to) });
    from = to - 1;
  }
  return found;
}

function weightOf(slot: Slot, tokens: readonly Token[], from: number, to: number): number {
  const { word, gap } = tokens[from] as Token;
  const next = tokens[to];
  if (/^[$£€]/.test(word) || MONEY_WORDS.has(next?.word ?? '')) return MONEY.test(slot.key) ? 2 : 0;
  if (isCount(slot) && word !== 'no' && (next?.word === 'more' || ONLY.has(tokens[from - 1]?.word ?? '')))
    return 1;
  if (SHY_WORDS.has(word)) return -1;
  const isBare = next?.gap !== '' || STANDS_ALONE.has(next.word);
  const opensRequest =
    (from === 0 || gap !== '' || WANTS.has(tokens[from - 1]?.word ?? '')) && !isCommon(next?.word ?? '');
  return isCount(slot) && (isBare || opensRequest) ? 1 : 0.2;
}

/** How many results to give, which "make it 5" can only mean. */
const isCount = ({ key }: Slot) => /^(count|n|limit|quantity|qty|number)$/.test(key);

const EMAIL = /^[^@]+@[^@]+\.\p{L}{2,}$/u;
const ADDRESS = /^(https?:\/\/\S+|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(\/\S*)?)$/i;
const MAX_CODE_CHARS = 300;

/** Values known by their shape: ids, email addresses, links and phone numbers. */
export function findCodes(tokens: readonly Token[], slot: Slot): Candidate[] {
  if (slot.kind === 'phone') return findPhones(tokens);
  const pattern = slot.kind === 'id' ? patternOf(slot) : undefined;
  return tokens.flatMap(({ raw, negated, passage }, from) => {
    if (raw.length > MAX_CODE_CHARS || raw.includes(' ')) return [];
    const found = (value: string | undefined, weight: number) =>
      value ? { from, to: from + 1, value, weight: negated ? Math.min(weight, 0) : weight } : [];
    if (slot.kind === 'email') return found(EMAIL.test(raw) ? raw : undefined, 1.5);
    if (slot.kind === 'url')
      return found(ADDRESS.test(raw) ? raw.replace(/^(?!https?:)/i, 'https://') : undefined, 1.5);
    const id = raw.replace(/^#/, '');
    if (pattern)
      return found(
        [id, id.toUpperCase()].find((form) => pattern.test(form)),
        1.5,
      );
    if (/^[$£€]|@|^\d{1,2}(:\d\d)?(am|pm|st|nd|rd|th)$/.test(id)) return [];
    if (!/\d/.test(id)) return found(passage || /^[A-Z_-]{3,}$/.test(id) ? id : undefined, -0.5);
    return found(id, id !== raw || /\p{L}/u.test(id) ? 1 : id.length > 2 ? 0.5 : 0);
  });
}

function patternOf({ schema: { pattern } }: Slot): RegExp | undefined {
  return typeof pattern === 'string' ? new RegExp(pattern) : undefined;
}

function findPhones(tokens: readonly Token[]): Candidate[] {
  const found: Candidate[] = [];
  for (let from = 0; from < tokens.length; from++) {
    let to = from;
    while (/^\+?\d[\d.-]*$/.test(tokens[to]?.raw ?? '')) to++;
    const value = tokens
      .slice(from, to)
      .map(({ raw }) => raw)
      .join(' ');
    if (value.replace(/\D/g, '').length >= 7) found.push({ from, to, value, weight: 1.5 });
    from = to;
  }
  return found;
}
