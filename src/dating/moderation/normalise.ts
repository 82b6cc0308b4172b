const INVISIBLE = /\p{Cf}|\ufe0f|\u20e3/gu;
const DIGIT = /\p{Nd}/u;

/** Unicode keeps each script's digits in a row from zero, in whole tens. */
function asciiDigit(digit: string): string {
  const point = digit.codePointAt(0) ?? 0;
  let zero = point;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return String((point - zero) % 10);
}

/** One spelling for what looks alike: full-width and styled letters, any script's digits, quotes, spaces. */
export function normalise(text: string): string {
  return text
    .replace(/\p{M}{8,}/gu, '') // Normalising sorts a run of marks, in quadratic time.
    .replace(/[\ufdfa\ufdfb]/g, ' ') // Each of these ligatures would grow into a whole phrase.
    .normalize('NFKC')
    .replace(INVISIBLE, '')
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .replace(/[‘’`]/g, "'")
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/\s+/g, (space) => (space.includes('\n') ? '\n' : ' '))
    .trim();
}
