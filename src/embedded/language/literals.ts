const OPENERS = '([{<';
const CLOSERS = ')]}>';
const MAX_CHARS = 2000;

/** How a link, a path, a dotfile or ".5" starts. */
const LITERAL = new RegExp(
  String.raw`(?<![^\s(\[{<=])(?:[a-z][a-z\d+]{1,15}://|[a-z]:[\\/]|(?:~\w{0,32}|\.\.?)[\\/]|[\\/]{1,2}(?=[\p{L}\p{N}._~$*])|[\p{L}\p{N}$%][\p{L}\p{N}._%~-]{1,80}(?::\d{1,5})?[\\/]|\.(?=\w)|_{1,2}(?=[a-z]))\S{0,${MAX_CHARS}}`,
  'iuy',
);

/** The link or path that starts at `start`, which must not be cut at its own punctuation. */
export function literalAt(text: string, start: number): string {
  LITERAL.lastIndex = start;
  return withoutFinalPunctuation(LITERAL.exec(text)?.[0] ?? '');
}

/** Drops the sentence's own marks from the end of a value. A bracket that the value opened stays. */
export function withoutFinalPunctuation(text: string): string {
  const count = (mark = '') => text.split(mark).length - 1;
  const unopened = [...CLOSERS].map((closer, at) =>
    text.includes(closer) ? count(closer) - count(OPENERS[at]) : 0,
  );
  let end = text.length;
  for (; end > 0; end--) {
    const mark = text.charAt(end - 1);
    const bracket = CLOSERS.indexOf(mark);
    if (/(^|[\\/])\.\.$/.test(text.slice(Math.max(end - 3, 0), end))) break;
    if (bracket < 0 ? !'.,;:!?…"\'”’'.includes(mark) : (unopened[bracket] as number)-- <= 0) break;
  }
  return text.slice(0, end);
}
