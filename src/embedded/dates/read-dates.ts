import type { Chrono, ParsedComponents, Parser } from 'chrono-node';
import { inSlices, mapWork } from '../../work.js';
import { wordSet } from '../language/english.js';
import { isNumber, readNumber } from '../language/numbers.js';
import { hasWord, type Token } from '../language/tokens.js';
import { type Day, type Direction, daysOf, type Time, timesOf } from './resolve.js';
import { offsetAt, wallClock } from './time-zone.js';

/** A day, a time of day or both, and the tokens that gave it. */
export interface Moment {
  from: number;
  to: number;
  day?: Day;
  time?: Time;
  /** Minutes east of UTC, if the words fix it. */
  offset?: number | undefined;
  /** The writer's zone, which holds where they do not. */
  timeZone?: string | undefined;
  /** Unset if the words beside it change its meaning. */
  typed?: string | undefined;
  /** Which end of a range it is. */
  edge?: 'start' | 'end' | undefined;
  /** It rests on a convention, such as that "Friday" is the coming one. */
  isAssumed?: boolean;
}

const DATE_WORDS = wordSet(`monday tuesday wednesday thursday friday saturday sunday
  yesterday today tonight tomorrow week weekend morning afternoon evening noon`);
const PAST_TENSE = wordSet('did was were had spent paid happened');
const LEADS = wordSet('on next last this for from between at to until');
/** Beside a date, these make it another: "a week from Friday", "quarter to 5pm". */
const SHIFTS =
  wordSet(`day days week weeks fortnight month months year years before after every previous following
  last next first second third fourth half quarter past ago`);
/** Of "two days before the launch" the parser reads "two days before", and counts from now. */
const NO_ANCHOR = /\b(before|after|earlier|later|out)$/i;
const LINKS = wordSet('of from on in the a and to this');
const ZONES = wordSet('time pacific eastern central');
/** Words that mean a day or a time, where the parser found none. */
const UNREAD = {
  day: /\b(fortnight|ago|christmas|easter|(days|weeks) (back|later|earlier)|in \d+ (\w+ )?days|the \d\d?(st|nd|rd|th)|\d+[/.-]\d\d?[/.-]\d+|(feb|apr|jun|sep|nov)\w* [23]\d|[23]\d\w* (of )?(feb|apr|jun|sep|nov)\w*)\b/i,
  time: /[\dy] ?[ap]m\b|\d:\d\d|\b(half|quarter) (past|to)\b|\bat (half )?\d|o'?clock/i,
};
/** The parser's time grows faster than its text, so a longer request is asked about instead. */
const MAX_CHARS = 1000;

let parser: Chrono | undefined;

export async function loadDateParser(): Promise<void> {
  if (parser) return;
  const chrono = await import('chrono-node/en');
  // A pattern is compiled on its second use. All at once, that would hold up the event loop for 0.4 s.
  const compile = (one: Parser) => {
    const alone = new chrono.Chrono({ parsers: [one], refiners: [] });
    return [alone.parse('a'), alone.parse('a')];
  };
  await inSlices(mapWork(chrono.casual.parsers, compile));
  parser = chrono.casual;
}

export const isDateWord = (word: string): boolean => DATE_WORDS.has(word);

/** The dates and times in the tokens that are not `isHidden`. The parser must have been loaded. */
export function readDates(
  tokens: readonly Token[],
  direction: Direction,
  isHidden: (at: number) => boolean,
): Moment[] {
  if (!parser) throw new Error('The date parser is not loaded');
  let text = '';
  const ends: number[] = [];
  for (const [at, { before }] of tokens.entries()) {
    text += before.replace(/\s+/g, ' ') + (isHidden(at) ? '_' : wordFor(tokens, at));
    if (text.length > MAX_CHARS) return [{ from: 0, to: 0, day: null, time: null }];
    ends.push(text.length);
  }
  const spanOf = (index: number, { length }: string) => ({
    from: ends.findIndex((end) => end > index),
    to: ends.findIndex((end) => end >= index + length) + 1 || ends.length,
  });

  const [instant, timeZone] = [Date.now(), tokens[0]?.timeZone];
  const now = wallClock(instant, timeZone);
  const offsetOf = (parts: ParsedComponents) => {
    if (!parts.isCertain('timezoneOffset')) return undefined;
    // To "in two hours" the parser gives the server's offset.
    if (parts.tags().has('result/relativeDateAndTime')) return offsetAt(instant, timeZone);
    return parts.get('timezoneOffset') ?? undefined;
  };
  const results = parser.parse(text, now).map((result) => ({ result, ...spanOf(result.index, result.text) }));
  const isFree = (at: number) => !isHidden(at) && !results.some(({ from, to }) => at >= from && at < to);
  const usual = direction !== 'past' && hasWord(tokens, PAST_TENSE) ? 'unknown' : direction;
  const moments = results.flatMap(({ result, from, to }): Moment[] => {
    const isShifted =
      NO_ANCHOR.test(result.text) || shifts(tokens, from - 1, -1, isFree) || shifts(tokens, to, 1, isFree);
    const hasUnknownZone = hasWord(tokens.slice(to, to + 3), ZONES);
    const days = daysOf(result, now, tokens[from - 1]?.word === 'since' ? 'past' : usual);
    const times = timesOf(result);
    return (result.end ? [result.start, result.end] : [result.start]).map((parts, at) => ({
      ...{ from, to, typed: isShifted ? undefined : result.text },
      day: isShifted && days[at] ? null : days[at],
      time: (isShifted || hasUnknownZone) && times[at] !== undefined ? null : times[at],
      offset: offsetOf(parts),
      timeZone,
      edge: result.end ? (at === 0 ? 'start' : 'end') : undefined,
      isAssumed: !parts.isCertain('year') || (parts.isCertain('hour') && !parts.isCertain('meridiem')),
    }));
  });

  const unread = results.reduce(
    (rest, { result }) => rest.replace(result.text, ' '.repeat(result.text.length)),
    text,
  );
  for (const part of ['day', 'time'] as const) {
    const match = moments.every((moment) => moment[part] === undefined) && UNREAD[part].exec(unread);
    if (match) moments.push({ ...spanOf(match.index, match[0]), [part]: null });
  }
  return moments.filter(({ from }) => !tokens[from]?.negated);
}

/** A token as the parser should see it. It takes "for 3 days" and "I sat" for dates, and knows few number words. */
function wordFor(tokens: readonly Token[], at: number): string {
  const { raw, word } = tokens[at] as Token;
  const [previous = '', next = ''] = [tokens[at - 1]?.word, tokens[at + 1]?.word];
  const isLed = at === 0 || LEADS.has(previous);
  if (word === 'for' || (word === 'now' && previous !== 'from') || (/^(sat|sun|wed)$/.test(word) && !isLed))
    return '_';
  if (word === 'and' && tokens.slice(Math.max(at - 4, 0), at).some(({ word }) => word === 'between'))
    return 'to';
  if (/^[ap]\.m$/.test(word)) return word.replace('.', '');
  if (/^0\d:\d\d$/.test(word) && !/^[ap]\.?m$/.test(next)) return `${word.replace(/^00/, '12')}am`;
  // "Twenty first" is one number, and "ten to five" one time.
  const goesOn =
    /^(first|second|third|(?!month)\w+th)$/.test(next) ||
    (next === 'to' && !/^(from|between)$/.test(previous));
  return String((!/\d/.test(raw) && !goesOn && readNumber(raw)) || raw);
}

/** Whether the first telling word from `start`, in this direction and clause, changes the date beside it. */
function shifts(
  tokens: readonly Token[],
  start: number,
  step: 1 | -1,
  isFree: (at: number) => boolean,
): boolean {
  let at = start;
  const isJoined = () => tokens[step > 0 ? at : at + 1]?.gap === '';
  while (isJoined() && LINKS.has(tokens[at]?.word ?? '')) at += step;
  const word = tokens[at]?.word ?? '';
  const isMinutes = isNumber(word) && !/\d/.test(word) && tokens[at + 1]?.word === 'to';
  return isJoined() && isFree(at) && (SHIFTS.has(word) || isMinutes || /^\d+(st|nd|rd|th)$/.test(word));
}
