import type { ParsedComponents, ParsedResult } from 'chrono-node';

// The parser always picks one reading. These functions give null where people would pick several, and
// undefined for a part that the words do not give.

/** A calendar day, held as the server's noon on it. */
export type Day = Date | null | undefined;
/** Minutes since midnight. */
export type Time = number | null | undefined;

/** Where a weekday, or a day with no year, is sought. `near` is the next six months or so. */
export type Direction = 'past' | 'future' | 'near' | 'unknown';

const PERIOD =
  /\b(few|several|weekend)\b|^(this|next|last|past) (\d+ )?(day|week|month|year)s?\b(?! (on )?\w+day)/i;
const DAY_OR_MONTH_FIRST = /(?<![\d/.-])0?([1-9]|1[0-2])(?:\/|[.-](?=\d\d?[.-]\d))0?(?!\1\b)([1-9]|1[0-2])\b/;
/** In "June 3 50 dollars" the parser sees a year. */
const ODD_YEAR = /(?:[a-z] \d\d?(?:st|nd|rd|th)?,?|\d [a-z]+) (?!(?:19|20)\d\d\b)\d+$/i;
/** The parser rounds "1.5 weeks", and counts "the day before Friday" from the nearest Friday. */
const ROUGH_COUNT = /\d\.\d+ (day|week|month)|\b(before|after) (?!today|tomorrow|yesterday|.*\d{4})/i;
const NAMED_WEEK = /\b(this|next|last|past) week\b/i;
const PART_OF_DAY = /noon|midday|night|morning|evening/i;
const DAY_MS = 86_400_000;
const HALF_DAY = 720;

/** The days of a result's start and end. */
export function daysOf({ start, end, text }: ParsedResult, now: Date, direction: Direction): Day[] {
  const first = dayOf(start, text, now, direction);
  const isPeriod = PERIOD.test(text) && !start.isCertain('hour');
  if (isPeriod || DAY_OR_MONTH_FIRST.test(text) || (first && ROUGH_COUNT.test(text))) return [null, null];
  return [first, end ? dayOf(end, text, first ?? now, first ? 'future' : direction) : undefined];
}

function dayOf(parts: ParsedComponents, text: string, now: Date, direction: Direction): Day {
  const nearest = new Date(parts.get('year') ?? 0, (parts.get('month') ?? 0) - 1, parts.get('day') ?? 0, 12);
  const today = new Date(now.getFullYear(), now.getMonth(), now.getDate(), 12);
  const ahead = Math.round((nearest.getTime() - today.getTime()) / DAY_MS);
  const hasWeekday = parts.isCertain('weekday');
  if (!parts.isCertain('day')) {
    if (hasWeekday) return weekdayOf(nearest, today, ahead, text, direction);
    return parts.isCertain('month') || parts.isCertain('year') ? null : undefined;
  }

  const day = new Date(nearest);
  if (parts.isCertain('year')) {
    if (ODD_YEAR.test(text)) return null;
  } else if (direction === 'future' && ahead < 0) day.setFullYear(day.getFullYear() + 1);
  else if (direction === 'unknown' || (direction === 'past' ? ahead > 0 : ahead < 0)) return null;
  const isReal =
    day.getDate() === nearest.getDate() && (!hasWeekday || parts.get('weekday') === day.getDay());
  return isReal ? day : null;
}

function weekdayOf(nearest: Date, today: Date, ahead: number, text: string, direction: Direction): Day {
  const week = NAMED_WEEK.exec(text)?.[1]?.toLowerCase();
  if (week) return dayInWeek(nearest.getDay(), today, week === 'this' ? 0 : week === 'next' ? 1 : -1);
  if (/\b(last|past|week)\b/i.test(text)) return nearest;
  // On a Wednesday, people differ on which day "next Friday" is.
  if (/\bnext\b/i.test(text)) return ahead <= 7 ? nearest : null;
  if (direction === 'unknown' || (direction === 'past' && /\bthis\b/i.test(text))) return null;
  const weeks = direction === 'past' ? -Number(ahead > 0) : Number(ahead < 0);
  return new Date(nearest.getFullYear(), nearest.getMonth(), nearest.getDate() + 7 * weeks, 12);
}

/** The parser reads "Monday last week" as "last Monday". People differ on which week a Sunday is in. */
function dayInWeek(weekday: number, today: Date, weeks: number): Day {
  if (weekday === 0 || today.getDay() === 0) return null;
  const date = today.getDate() + 7 * weeks + weekday - today.getDay();
  return new Date(today.getFullYear(), today.getMonth(), date, 12);
}

/** The times of a result's start and end. "At 3" has two readings, and "2 to 3pm" has one. */
export function timesOf({ start, end, text }: ParsedResult): Time[] {
  const [from, to] = [start, end].map((parts) =>
    parts?.isCertain('hour') ? (parts.get('hour') ?? 0) * 60 + (parts.get('minute') ?? 0) : undefined,
  );
  if (from === undefined || /\dT\d/.test(text)) return [from, to];
  // The parser ends "9am to 5" on the next morning.
  if (start.isCertain('meridiem') || /^\D*(noon|midday|midnight)/i.test(text))
    return [from, to && to < from && !end?.isCertain('meridiem') ? null : to];
  const hasPartOfDay = PART_OF_DAY.test(text);
  // The last such hour before the end: "11 to 1am" starts at 11pm.
  if (to !== undefined && (hasPartOfDay || end?.isCertain('meridiem')))
    return [(to - ((to - from + 4 * HALF_DAY) % HALF_DAY) + 2 * HALF_DAY) % (2 * HALF_DAY), to];
  // "Tonight at 1" is tomorrow. "9:30" to "12:59" are taken as written.
  const isClear = hasPartOfDay
    ? !/night/i.test(text) || from >= 17 * 60
    : text.includes(':') && from >= 9 * 60 && (to ?? from) >= from && (to ?? from) < 13 * 60;
  return isClear ? [from, to] : [null, to === undefined ? to : null];
}
