import { hashOf } from '../counts.js';
import { isNumberAt, numberOf, type Text, wordAt, writtenAt } from '../text.js';

// Arithmetic on ISO dates and times. Which words mean which day or month is learned, like any alias.

export const OFFSET = 1;
export const WEEKDAY = 2;
export const MONTH = 3;

const DAY_MS = 86_400_000;
const MAX_OFFSET = 31;
const COLON = hashOf(':');

export type Notation = 'date' | 'time' | 'timeWithSeconds';

export function notationOf(value: unknown): Notation | undefined {
  if (typeof value !== 'string') return undefined;
  if (/^\d{4}-\d\d-\d\d$/.test(value)) return 'date';
  if (/^\d\d:\d\d$/.test(value)) return 'time';
  return /^\d\d:\d\d:00$/.test(value) ? 'timeWithSeconds' : undefined;
}

/** Days since 1970, or NaN. */
export const dayOf = (date: unknown): number =>
  notationOf(date) === 'date' ? Date.parse(String(date)) / DAY_MS : Number.NaN;

export const dateOf = (day: number): string => new Date(day * DAY_MS).toISOString().slice(0, 10);

/** From 1 for Monday. */
export const weekdayOf = (day: number): number => ((day + 3) % 7) + 1;

/** What words for a day might mean. Undefined where the day is too far off for that way of saying it. */
export function meaningOfDay(kind: number, day: number, today: number): number | undefined {
  const offset = day - today;
  if (kind === OFFSET) return Math.abs(offset) <= MAX_OFFSET ? offset + MAX_OFFSET + 1 : undefined;
  if (kind === WEEKDAY) return Math.abs(offset) <= 14 ? weekdayOf(day) : undefined;
  return Math.abs(offset) <= 366 ? new Date(day * DAY_MS).getUTCMonth() + 1 : undefined;
}

/** The days that an offset or a weekday may stand for. */
export function daysMeant(kind: number, meaning: number, today: number): number[] {
  if (kind === OFFSET) return [today + meaning - MAX_OFFSET - 1];
  const next = today + 1 + ((meaning - weekdayOf(today) + 6) % 7);
  return [next, next + 7, next - 7];
}

/** The next day, from today on, and the last one before it, that are this day of this month, or of any month. */
export function daysNumbered(number: number, month: number | undefined, today: number): number[] {
  const now = new Date(today * DAY_MS);
  const steps = month === undefined ? [-1, 0, 1] : [-12, 0, 12];
  const days = steps
    .map(
      (step) => new Date(Date.UTC(now.getUTCFullYear(), (month ?? now.getUTCMonth() + 1) - 1 + step, number)),
    )
    .filter((date) => date.getUTCDate() === number)
    .map((date) => date.getTime() / DAY_MS);
  return [days.find((day) => day >= today), days.findLast((day) => day < today)].filter(
    (day) => day !== undefined,
  );
}

/** The whole number at a token, if it has at most two digits and is not the minutes of a time. */
export function smallNumberAt(text: Text, at: number): number | undefined {
  if (!isNumberAt(text, at) || (wordAt(text, at - 1) === COLON && isNumberAt(text, at - 2))) return undefined;
  const number = numberOf(writtenAt(text, at, at + 1));
  return Number.isInteger(number) && number < 100 ? number : undefined;
}

/** The times that a number may be, as it is and twelve hours on, and the token after it. */
export function timesAt(text: Text, at: number, notation: Notation): { times: string[]; to: number } {
  const hour = smallNumberAt(text, at) ?? 24;
  const hasMinutes = wordAt(text, at + 1) === COLON && isNumberAt(text, at + 2);
  const minutes = hasMinutes ? writtenAt(text, at + 2, at + 3) : '00';
  const hours = hour > 23 || !/^[0-5]\d$/.test(minutes) ? [] : hour > 12 ? [hour] : [hour, (hour + 12) % 24];
  const rest = `:${minutes}${notation === 'time' ? '' : ':00'}`;
  return { times: hours.map((one) => String(one).padStart(2, '0') + rest), to: at + (hasMinutes ? 3 : 1) };
}
