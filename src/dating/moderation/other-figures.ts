import { oneOf } from './patterns.js';

const YEAR = '(?:19|20)\\d\\d';
const DAY = '(?:0?[1-9]|[12]\\d|3[01])';
const HOUR = '(?:[01]?\\d|2[0-3])';
const QUARTER = `${HOUR}[.:]?(?:[03]0|[14]5)`;
const CLOCK = `${HOUR}(?:[.:][0-5]\\d|[0-5][05])?`;
const AMOUNT = '[1-9]\\d{0,8}(?:[,.]\\d{1,3}(?!\\d)){0,4}';
const UNIT =
  oneOf(`km, kms, kg, lbs?, miles?, ft, cm, steps, points, pts, views, followers, people, times, years, hrs, hours, mins,
  minutes, seconds, words, calories, dollars, bucks, euros?, pounds, quid, yen, won(?!'), rupees, rupiah, pesos, usd, gbp, eur`);

const MARKED_FIGURES = new RegExp(
  [
    'https?://(?!wa\\.me)\\S+',
    '(?<![\\d:])\\d{1,2}:[0-5]\\d(?::\\d\\d)?(?!\\d|[.-]\\d{2,3}[.-]|[.-]\\d{3})',
    `(?<![\\d.-])${CLOCK}(?: ?- ?${CLOCK})? ?[ap]m\\b`,
    `(?:[$£€¥₹₩]|\\b(?:rs|rp|rm|usd|inr)\\.?) ?${AMOUNT}(?: ?- ?${AMOUNT}(?![\\d-])| 000\\b){0,3}`,
    '(?<![\\d,])\\d{1,3}(?:,\\d{2,3}){0,4},\\d{3}(?!,?\\d)',
    `(?<![\\d./-])(?:${DAY}([./-])${DAY}\\1(?:${YEAR}|\\d\\d)|${YEAR}([./-])${DAY}\\2${DAY})(?![./-]?\\d)`,
    `(?<![\\d.-]|\\b0\\d{2,4} )${AMOUNT}(?: ?- ?${AMOUNT})?(?: ?${UNIT}\\b| ?[%€])`,
    '(?<![\\d.])\\d{1,2}\\.\\d{4,8},? ?(?<!\\d)-?\\d{1,3}\\.\\d{4,8}', // a place on a map
    '(?<![\\d.])(?:192\\.168|127\\.0|10\\.0)\\.\\d{1,3}\\.\\d{1,3}(?!\\.?\\d)',
  ].join('|'),
  'g',
);

/** Takes out times, prices, dates and measures, which can stand right next to a phone number. */
export const withoutMarkedFigures = (text: string): string => text.replace(MARKED_FIGURES, ';');

const OTHER_SHAPE = new RegExp(
  `^(?:${[
    `${YEAR}(?:\\D{1,3}${YEAR})+`,
    `${DAY}(?:\\D{1,3}${DAY}){1,2} ${YEAR}|${YEAR} ${DAY} ${DAY}`,
    '\\d{1,3}[-/]\\d{1,3}(?:\\.? \\(?\\d{1,3}[-/]\\d{1,3}\\)?)+(?: \\d{1,3})?', // scores
    '(?:\\d{1,2}[ /-])?\\d{1,3}\\.\\d\\d?(?:(?: ?[-/] ?|\\.* )\\d{1,3}\\.\\d\\d?)+(?:[ -]\\d{1,2})?', // times and prices
    '\\d\\.\\d{5,}',
    '[1-9]\\d{0,2}(?:[ .]\\d00)?(?:[ .]000)+',
    '[1-9]\\d{0,2}0{5,}',
    '[1-9]\\d*0 ?[-/] ?[1-9]\\d*[05]0', // a range of round figures
    '[1-9]\\d{0,2}[05]0(?:[ /][1-9]\\d{0,2}[05]0)+',
    `${QUARTER}(?:(?: ?[-/] ?| )${QUARTER})+`,
    '\\d{1,4}(?:\\.\\d\\d?)?(?:\\.+ |\\.{2,3})\\d{1,4}', // two sentences
    '(?!.*\\d{3}[.-]\\d{4}$)(?<repeated>\\d{1,3})(?:\\D{0,3}\\k<repeated>)+',
  ].join('|')})$`,
);

/** Counting, page numbers, sizes, lottery balls: small numbers in rising or falling order. */
function isOrderedList(run: string): boolean {
  const groups = run.match(/\d+/g) ?? [];
  if (groups.length < 4 || groups.some((group) => group.length > 2 || /^0\d/.test(group))) return false;
  const steps = groups.slice(1).map((group, at) => Number(group) - Number(groups[at]));
  // Four pairs are also how several countries write a phone number.
  if (groups.length === 4) return new Set(steps).size === 1;
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/** True for a run of digits whose shape alone says years, scores, times, a round sum or a list. */
export const hasOtherShape = (run: string): boolean => OTHER_SHAPE.test(run) || isOrderedList(run);
