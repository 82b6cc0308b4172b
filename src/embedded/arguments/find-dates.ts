import { wordSet } from '../language/english.js';
import { type Token, textOf } from '../language/tokens.js';
import type { Candidate } from './candidate.js';
import type { Slot } from './slots.js';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const OFFSETS = new Map(Object.entries({ yesterday: -1, today: 0, tonight: 0, tomorrow: 1 }));
const DAY = /^([12]?\d|3[01]|0\d)(?:st|nd|rd|th)?$/;
const CLOCK = /^([01]?\d|2[0-3])(?:[:.]([0-5]\d))?(am|pm)?$/;
const RANGE_LINKS = wordSet('to until till and');

export const isDateWord = (word: string): boolean =>
  OFFSETS.has(word) ||
  WEEKDAYS.includes(word) ||
  /^(week|weekend|morning|afternoon|evening|noon)$/.test(word);

/** As typed, unless the schema asks for ISO 8601. "Tomorrow" goes by the server's clock and time zone. */
export function findDates(tokens: readonly Token[], slot: Slot): Candidate[] {
  const { format, pattern } = slot.schema;
  const isStrict = Boolean(format ?? pattern) || /\biso\b|yyyy|hh:mm|24.h/i.test(slot.description);
  const times = scan(tokens, readTime);
  const found = slot.kind === 'time' ? times : scan(tokens, readDate);
  return found.flatMap((candidate) => {
    if (!isStrict) return { ...candidate, value: textOf(tokens.slice(candidate.from, candidate.to)) };
    if (format === 'time') return { ...candidate, value: `${candidate.value}:00Z` };
    if (format !== 'date-time') return candidate;
    const time = times.find(({ from }) => from >= candidate.to) ?? times[0];
    return time ? { ...candidate, value: new Date(`${candidate.value}T${time.value}`).toISOString() } : [];
  });
}

type Reader = (words: readonly string[], previous: string) => { length: number; value: string } | undefined;

function scan(tokens: readonly Token[], read: Reader): Candidate[] {
  const words = tokens.map(({ word }) => word);
  const found: Candidate[] = [];
  for (let from = 0; from < words.length; from++) {
    const match = read(words.slice(from, from + 4), words[from - 1] ?? '');
    if (!match || tokens[from]?.negated) continue;
    found.push({ from, to: from + match.length, value: match.value, weight: 3 });
    from += match.length - 1;
  }
  return found;
}

const pad = (number: number) => String(number).padStart(2, '0');

/** `hour` is on the 24-hour clock when `hasHalf`, that is, when "am" or "pm" was given. */
function readClock([word = '', next = '']: readonly string[]) {
  if (word === 'noon' || word === 'midnight')
    return { length: 1, hour: word === 'noon' ? 12 : 0, minutes: '00', hasHalf: true };
  const [, hours, minutes = '00', joined] = CLOCK.exec(word) ?? [];
  if (!hours) return undefined;
  const half = joined ?? (next === 'am' || next === 'pm' ? next : undefined);
  const hour = half ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours);
  return { length: half && !joined ? 2 : 1, hour, minutes, hasHalf: half !== undefined };
}

const readTime: Reader = ([word = '', ...rest], previous) => {
  const [first = '', dashed] = word.split('-');
  const time = readClock(dashed ? [first] : [first, ...rest]);
  if (!time) return undefined;
  // A bare number needs a lead to be a time: "move meeting 2 to 3pm" is no range.
  const isLed = previous === 'at' || first.includes(':');
  const goesOn = RANGE_LINKS.has(rest[0] ?? '') && (isLed || previous === 'from' || previous === 'between');
  const end = readClock(dashed ? [dashed, ...rest] : goesOn ? rest.slice(1) : []);
  if (dashed && !end) return undefined;
  if (!(time.hasHalf || isLed || end?.hasHalf)) return undefined;
  const isPlain = time.hasHalf || time.hour > 12 || first.startsWith('0');
  const hour = end?.hasHalf && !isPlain ? startOfRange(time.hour, end.hour) : time.hour;
  return { length: (dashed ? end?.length : undefined) ?? time.length, value: `${pad(hour)}:${time.minutes}` };
};

/** "2 to 3pm" starts at 2pm, and "11 to 1pm" at 11am: the last such hour before the end. */
const startOfRange = (hour: number, end: number) => (end - ((end - hour + 12) % 12) + 24) % 24;

const monthOf = (word = '') => (word.length < 3 ? -1 : MONTHS.findIndex((month) => month.startsWith(word)));

const readDate: Reader = (words) => {
  const [first = '', second = '', third = ''] = words;
  const today = new Date();
  const on = (length: number, month: number, day: number, year = today.getFullYear()) => {
    const date = new Date(year, month, day);
    return { length, value: `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}` };
  };
  const inDays = (length: number, days: number) => on(length, today.getMonth(), today.getDate() + days);
  const named = (length: number, month: number, day: number, year?: number) => {
    const isPast = month < today.getMonth() || (month === today.getMonth() && day < today.getDate());
    const meant = year ?? today.getFullYear() + Number(isPast);
    return new Date(meant, month, day).getMonth() === month ? on(length, month, day, meant) : undefined;
  };

  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(first) ?? [];
  if (year) return named(1, Number(month) - 1, Number(day), Number(year));
  const offset = OFFSETS.get(first);
  if (offset !== undefined) return inDays(1, offset);
  if (`${first} ${second} ${third}` === 'day after tomorrow') return inDays(3, 2);
  if (first === 'in' && /^\d{1,3}$/.test(second) && /^(day|week)s?$/.test(third))
    return inDays(3, Number(second) * (third[0] === 'w' ? 7 : 1));
  const isLed = first === 'next' || first === 'this';
  const weekday = WEEKDAYS.indexOf(isLed ? second : first);
  if (weekday >= 0)
    return inDays(isLed ? 2 : 1, (weekday - today.getDay() + 7) % 7 || (first === 'next' ? 7 : 0));

  const length = second === 'of' ? 3 : 2;
  const [dayWord, monthWord] = DAY.test(first) ? [first, words[length - 1]] : [second, first];
  if (!DAY.test(dayWord) || monthOf(monthWord) < 0) return undefined;
  const stated = /^\d{4}$/.test(words[length] ?? '') ? Number(words[length]) : undefined;
  return named(
    length + Number(stated !== undefined),
    monthOf(monthWord),
    Number.parseInt(dayWord, 10),
    stated,
  );
};
