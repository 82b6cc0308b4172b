import { anyPhrase, oneOf, skip } from './patterns.js';

const DIGIT_WORDS = ['zero', 'one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine'];
const TEENS = 'ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(' ');
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const DIGIT_WORD = `(?:${DIGIT_WORDS.join('|')})`;
const SPELLED = new RegExp(
  `(?<![a-z])(?:(${TENS.join('|')})(?:[ -]?(${DIGIT_WORD}))?|(${TEENS.join('|')})|(${DIGIT_WORD}{1,15}))(?![a-z])`,
  'g',
);

/** "double seven oh nine" becomes "77 0 9". */
function spellInDigits(text: string): string {
  const digitsOf = (words: string) =>
    words.replace(new RegExp(DIGIT_WORD, 'g'), (word) => String(DIGIT_WORDS.indexOf(word)));
  return text
    .replace(SPELLED, (_, tens?: string, unit?: string, teen?: string, digits?: string) => {
      if (tens) return `${TENS.indexOf(tens) + 2}${digitsOf(unit ?? 'zero')}`;
      return teen ? String(TEENS.indexOf(teen) + 10) : digitsOf(digits ?? '');
    })
    .replace(/\b(?:oh|o|nought)\b(?=[ ,-]{1,2}(?:\d|oh?\b|double|triple))|(?<=\d[ -](?:oh?[ -])?)oh?\b/g, '0')
    .replace(/(?<=\d)o{1,3}(?![a-z])|(?<![a-z])o(?=\d{2})/g, (letters) => '0'.repeat(letters.length))
    .replace(/\b(double|triple|treble)[ -](\d)/g, (_, times, digit) =>
      digit.repeat(times === 'double' ? 2 : 3),
    )
    .replace(/(?<=\d) hundred\b/g, '00')
    .replace(/(?<=\d) (?:dash|dot|hyphen) (?=\d)/g, '-')
    .replace(/\bplus (?=\d)/g, '+');
}

const YEAR = '(?:19|20)\\d\\d';
const DAY = '(?:0?[1-9]|[12]\\d|3[01])';
const CLOCK = '(?:[01]?\\d|2[0-3])[.:]?[0-5]\\d';
const UNIT =
  oneOf(`[ap]m, k, km, kms, kg, lbs?, miles?, ft, cm, steps, points, pts, views, followers, people, times, years, hrs,
  hours, mins, minutes, seconds, words, calories, dollars, bucks, euros?, pounds, quid, yen, won, rupees, usd, gbp, eur`);

/** Figures of another kind, which can stand right next to a phone number. */
const OTHER_FIGURES = new RegExp(
  [
    'https?://(?!wa\\.me)\\S+',
    '(?<![\\d:])\\d{1,2}:\\d\\d(?::\\d\\d)?(?!\\d)',
    '(?:[$£€¥₹₩]|\\brs\\.? ?)\\d[\\d,.]{0,15}(?: ?- ?\\d[\\d,.]{0,15}| 000\\b)*',
    '(?<![\\d,])\\d{1,3}(?:,\\d{2,3}){0,4},\\d{3}(?!,?\\d)',
    `(?<![\\d./-])(?:${DAY}([./-])${DAY}\\1(?:${YEAR}|\\d\\d)|${YEAR}([./-])${DAY}\\2${DAY})(?![./-]?\\d)`,
    `(?<![\\d.-])\\d[\\d.]{0,8}(?: ?- ?\\d[\\d.]{0,8})? ?(?:${UNIT}\\b|[%€])`,
  ].join('|'),
  'g',
);

const RUN = /\+?\(?\d(?:[ \n()[\]./_*~•·-]{0,3}\d|(?<!\d\d), ?\d(?!\d))*/g;
const whole = (...patterns: string[]) => new RegExp(`^(?:${patterns.join('|')})$`);

/** Runs that read as something else, unless the words around them say that they are a number to call. */
const INNOCENT = whole(
  `${YEAR}(?:\\D{1,3}${YEAR})+`,
  `${DAY} ${DAY} ${YEAR}`,
  '\\d{1,3}[-/]\\d{1,3}(?:\\.? \\(?\\d{1,3}[-/]\\d{1,3}\\)?)+', // scores
  '\\d{1,2}\\.\\d\\d?(?:(?: ?[-/] ?| )\\d{1,2}\\.\\d\\d?)+', // times and prices
  '-?\\d{1,3}\\.\\d{5,}(?:\\D{1,3}\\d{1,3}\\.\\d{4,})?', // decimals
  '[1-9]\\d{0,2}(?:[ .]\\d00)?(?:[ .]000)+',
  '[1-9]\\d{0,2}0{5,}',
  '[1-9]\\d*0 ?[-/] ?[1-9]\\d*[05]0', // a range of round figures
  '[1-9]\\d{0,2}[05]0(?: [1-9]\\d{0,2}[05]0)+',
  `${CLOCK}(?<=[03]0|[14]5) ?- ?${CLOCK}(?<=[03]0|[14]5)`,
  '\\d{1,4}(?:\\.\\d\\d?)?(?:\\.+ |\\.{2,3})\\d{1,4}', // two sentences
);

const CUE = anyPhrase(
  'call|calls|txt|text|ring|dial|phone|tel|cell|mobile|mob|sms|whats ?app|wa|digits|hmu|reach me|contact',
  '(?:my|her|his|new) (?:number|num|no|nr|#)',
  'n[uú]mero|nummer|tel[eé]fono|appelle|ll[aá]mame',
);
const LABELLED = anyPhrase(
  `${oneOf(`order, tracking, ticket, booking, confirmation, ref, reference, invoice, serial, isbn, flight, account, acct, routing,
    score, scored, population, code, id, sku, case, lottery, lotto, pi, ip, version, zip, costs?, salary`)}[:.]? ${skip(2)}[#:]? ?$`,
);
const CUE_REACH = 32;

/** True when a lower-case, normalised text holds a phone number of any country, however it is typed. */
export function hasPhoneNumber(text: string): boolean {
  const figures = spellInDigits(text).replace(OTHER_FIGURES, ';');
  for (const { 0: run, index } of figures.matchAll(RUN)) {
    const before = figures.slice(Math.max(0, index - CUE_REACH), index);
    if (isPhoneNumber(run, before)) return true;
  }
  return false;
}

function isPhoneNumber(run: string, before: string): boolean {
  const digits = run.replace(/\D/g, '');
  if (digits.length < 5) return false;
  if (run.startsWith('+') && digits.length >= 7 && digits.length <= 30) return true;
  const cued = CUE.test(before);
  // Small countries have numbers of five or six digits.
  if (digits.length < 7)
    return /\b(?:my (?:number|num|cell|mobile)(?: is|'s|:)?|(?:call|text|ring) me on) $/.test(before);
  if (digits.length > 15) return digits.length <= 30 && (cued || /(?<!\d)\d{9,12}(?!\d)/.test(run));
  if (cued && !/\b(?:between|from|around|about|after|in|since|costs?|for) $/.test(before)) return true;
  const isCounting = '012345678910'.includes(digits) || '109876543210'.includes(digits);
  return (
    !(isCounting && run.length > digits.length + 3) &&
    !/^(\d)\1+$/.test(digits) &&
    !INNOCENT.test(run) &&
    !LABELLED.test(before)
  );
}
