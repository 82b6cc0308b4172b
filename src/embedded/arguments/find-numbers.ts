import { wordsOf } from '../../ranking/words.js';
import { isCommon, wordSet } from '../language/english.js';
import { readNumber } from '../language/numbers.js';
import type { Token } from '../language/tokens.js';
import { type Candidate, MAX_CANDIDATES } from './candidate.js';
import { type Slot, UNCLEAR } from './slots.js';

/** Numbers only beside a unit: "no photos", but not "no thanks". */
const LOOSE_NUMBERS = new Map(Object.entries({ no: 0, one: 1, single: 1, couple: 2, pair: 2 }));
const WITH_UNIT = /^(.*\d)([a-z]{1,4})$/;
const NOT_UNITS = wordSet('am pm st nd rd th');
/** A range, a fraction or an exponent. */
const NO_ONE_NUMBER = /^[$£€]?\d[\d.,]{0,20}(?:[/-]|e[+-]?)\d[\d.,]*k?$/;
const MONEY = /amount|price|cost|total|budget|bill|fee|salary/i;
const MONEY_WORDS = wordSet('dollars euros pounds bucks quid usd eur gbp');
const TIME_UNIT = /^(sec|min|h|day|week|month|year)(?:ond|ute|our|r)?s?$/;
const CENTS = /^(cents?|pence)$/;
const WANTS = wordSet('want need me get like add buy order put');
const ONLY = wordSet('just only best');
const STANDS_ALONE = wordSet('more please instead of');

export function findNumbers(tokens: readonly Token[], slot: Slot): Candidate[] {
  const found: Candidate[] = [];
  for (let from = 0; from < tokens.length && found.length < MAX_CANDIDATES; from++) {
    const { raw, word, after, negated, passage } = tokens[from] as Token;
    if (negated) continue;
    const text = passage ? raw.trim().replace(/[.!?]$/, '') : raw;
    const whole = readNumber(text);
    const [, digits = '', suffix] = (whole === undefined && WITH_UNIT.exec(text.toLowerCase())) || [];
    const unit = suffix ?? (tokens[from + 1]?.gap === '' ? tokens[from + 1]?.word : undefined) ?? '';
    const value = NO_ONE_NUMBER.test(word)
      ? Number.NaN
      : (LOOSE_NUMBERS.get(word) ?? whole ?? readNumber(digits));
    // "34F" is no count, but "5kg" may be a weight.
    if (value === undefined || NOT_UNITS.has(unit) || (suffix && isCount(slot))) continue;
    if (TIME_UNIT.test(unit) && MONEY.test(slot.key)) continue;

    const to = endOf(tokens, from);
    const isClear =
      to === from + 1 &&
      (slot.schema.type === 'integer' ? Number.isInteger(value) : !Number.isNaN(value)) &&
      !(after.startsWith('%') && MONEY.test(slot.key)) &&
      fitsUnit(slot, unit, text);
    // A number that was set apart is a value only by its label: "amount: 5".
    const weight = passage ? -1 : weightOf(slot, tokens, from, to);
    found.push({ from, to, value: isClear ? value : UNCLEAR, weight });
    from = to - 1;
  }
  return found;
}

/** Past the rest of "1 200", "2 1/2" or "two hours and a half", whose first part alone would be wrong. */
function endOf(tokens: readonly Token[], from: number): number {
  const after = tokens.slice(from + 1, from + 5);
  const rest = after.map(({ before, word }) => before + word).join('');
  const isShort = /^\D?\d{1,3}$/.test(tokens[from]?.word ?? '');
  if (isShort && /^\s(\d{3}([.,]\d+)?|\d\/\d)(\W|$)/.test(rest)) return from + 2;
  return /^ \w+ and a half\b/.test(rest) ? from + 5 : from + 1;
}

/** No unit is converted: "2 hours" is no value for `minutes`, nor "50 cents" for an amount in dollars. */
function fitsUnit({ key, description }: Slot, unit: string, text: string): boolean {
  if (unit === 'percent') return !MONEY.test(key) || /percent|%/i.test(`${key} ${description}`);
  const isMoney = CENTS.test(unit) || MONEY_WORDS.has(unit) || /^[$£€]/.test(text);
  if (!isMoney && !TIME_UNIT.test(unit) && unit !== 'm' && unit !== 'b') return true;
  const words = wordsOf(`${key} ${description}`);
  // "5m" is as often five million.
  if (unit === 'm' || unit === 'b') return words.some((word) => /^(met(er|re)|minute|byte)/.test(word));
  const given = TIME_UNIT.exec(unit)?.[1];
  if (!given) return words.some((word) => CENTS.test(word)) === CENTS.test(unit);
  const wanted = words.flatMap((word) => (word !== 'min' && TIME_UNIT.exec(word)?.[1]) || []);
  return wanted.length === 0 || wanted.includes(given);
}

function weightOf(slot: Slot, tokens: readonly Token[], from: number, to: number): number {
  const { word, gap } = tokens[from] as Token;
  const next = tokens[to];
  if (/[$£€]/.test(word) || MONEY_WORDS.has(next?.word ?? '')) return MONEY.test(slot.key) ? 2 : 0;
  if (isCount(slot) && word !== 'no' && (next?.word === 'more' || ONLY.has(tokens[from - 1]?.word ?? '')))
    return 1;
  if (LOOSE_NUMBERS.has(word)) return -1;
  const isBare = next?.gap !== '' || STANDS_ALONE.has(next.word);
  const opensRequest =
    (from === 0 || gap !== '' || WANTS.has(tokens[from - 1]?.word ?? '')) && !isCommon(next?.word ?? '');
  return isCount(slot) && (isBare || opensRequest) ? 1 : 0.2;
}

/** How many results to give, which "make it 5" can only mean. */
const isCount = ({ key }: Slot) => /^(count|n|limit|quantity|qty|number)$/.test(key);
