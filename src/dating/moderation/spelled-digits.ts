const ENGLISH = 'zero one two three four five six seven eight nine'.split(' ');
const DIGIT_OF = new Map(
  [
    ENGLISH,
    'cero uno dos tres cuatro cinco seis siete ocho nueve'.split(' '),
    'zéro un deux trois quatre cinq six sept huit neuf'.split(' '),
    'null eins zwei drei vier fünf sechs sieben acht neun'.split(' '),
  ].flatMap((words) => words.map((word, digit) => [word, String(digit)] as const)),
);
const TEENS = 'ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(' ');
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');

const DIGIT_WORD = new RegExp([...DIGIT_OF.keys()].join('|'), 'g');
const UNIT = `(?:${ENGLISH.join('|')})`;
const ENGLISH_NUMBER = new RegExp(
  `(?<![a-z])(?:(${TENS.join('|')})(?:[ -]?(${UNIT}))?|(${TEENS.join('|')})|(${UNIT}{1,15}))(?![a-z])`,
  'g',
);
/** So many in a row are digits in any language, even when glued to other words. */
const DIGIT_RUN = new RegExp(`(?:(?:${DIGIT_WORD.source}|\\d)[ ,.-]{0,2}){6,30}`, 'g');

const digitsOf = (words: string) => words.replace(DIGIT_WORD, (word) => DIGIT_OF.get(word) ?? word);

/** "double seven oh nine" becomes "77 0 9". */
export function spellInDigits(text: string): string {
  return text
    .replace(ENGLISH_NUMBER, (_, tens?: string, unit?: string, teen?: string, digits?: string) => {
      if (tens) return `${TENS.indexOf(tens) + 2}${digitsOf(unit ?? 'zero')}`;
      return teen ? String(TEENS.indexOf(teen) + 10) : digitsOf(digits ?? '');
    })
    .replace(DIGIT_RUN, digitsOf)
    .replace(/\b(?:oh|o|nought)\b(?=[ ,-]{1,2}(?:\d|oh?\b|double|triple))|(?<=\d[ -](?:oh?[ -])?)oh?\b/g, '0')
    .replace(/(?<=\d)o{1,3}(?![a-z])|(?<![a-z])o(?=\d{2})/g, (letters) => '0'.repeat(letters.length))
    .replace(/\b(double|triple|treble)[ -](\d)/g, (_, times, digit) =>
      digit.repeat(times === 'double' ? 2 : 3),
    )
    .replace(/(?<=\d) hundred\b/g, '00')
    .replace(/(?<=\d) (?:dash|dot|hyphen) (?=\d)/g, '-')
    .replace(/\bplus (?=\d)/g, '+');
}
