import { topicNamed } from '../topics/find-topic.js';
import { isFunctionWord } from './words.js';

const EMOJI_RUN =
  /(?:[\p{Extended_Pictographic}\p{Regional_Indicator}](?:\p{Emoji_Modifier}|\u200d|\ufe0f)* ?)+/gu;
const SENTENCE_END =
  /(?<=[.!?]["')]?)(?<!\b(?:[A-Z]|[DdMS][rt]|Mrs|Ms|vs|e\.g|i\.e)\.) (?!(?<=\.\. )[a-z])|(?<=[a-z]{3}[.!?])(?=[A-Z][a-z ])|\n| ?[|•·;] ?| \/\/? /;
const BULLET = /^(?:[-*•>]|\d[.)]) /;

/** An emoji becomes a word where it stands for one ("I love 🍕"), else a break or nothing. */
function readEmoji(run: string, at: number, line: string): string {
  const before = line.slice(Math.max(at - 12, 0), at);
  const after = line.slice(at + run.length, at + run.length + 12);
  if (/\bi $/i.test(before) && /^[❤♥💕😍]/u.test(run)) return 'love ';
  if (run.startsWith('📍') && /^\p{L}/u.test(after)) return '\nbased in ';
  if (/[🚫❌👎🙅]/u.test(run)) return /^\p{L}/u.test(after) ? '\nno ' : ' (not for me)\n';
  const names = [...new Set([...run].flatMap((emoji) => topicNamed(emoji)?.name ?? []))].join(', ');
  const isAlone = /^$|[.!?|] ?$/.test(before) && /^$|^[.!|]/.test(after);
  if (isAlone || /\b(?:loves?|likes?|into|enjoys?|hates?|and) $/i.test(before)) return `${names} `;
  return /^(?:[,.!?]|(?:and|but|with|in|on|at|who|for|to|lover|addict)\b)/.test(after) ? ' ' : '\n';
}

/** The short lines under a heading such as "Dislikes:" become one sentence with it. */
function joinLists(lines: string[]): string[] {
  const joined: string[] = [];
  let isOpen = false;
  for (const line of lines) {
    const item = line.replace(BULLET, '');
    const isItem: boolean = isOpen && /^[^:.!?]{1,40}$/.test(item) && !/^i\b/i.test(item);
    const last = isItem ? joined.pop() : undefined;
    joined.push(last ? `${last}${last.endsWith(':') ? '' : ','} ${item}` : item);
    isOpen = isItem || item.endsWith(':');
  }
  return joined;
}

export function splitSentences(text: string): string[] {
  const lines = text
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .split(/[\r\n]/)
    .map((line) => line.replace(/[\s\p{Cc}]+/gu, ' ').trim())
    .map((line) => line.replace(EMOJI_RUN, readEmoji).replace(/(^| )#(?=\p{L})/gu, '\n'))
    // Shouting hides which words are names.
    .map((line) => (/[A-Z]{4}/.test(line) && !/[a-z]/.test(line) ? line.toLowerCase() : line));
  return joinLists(lines)
    .flatMap((line) => line.split(SENTENCE_END))
    .map((sentence) =>
      sentence
        .replace(/ +/g, ' ')
        .replace(/ (?=[,.!?])/g, '')
        .trim(),
    )
    .filter((sentence) => /[\p{L}\d]/u.test(sentence));
}

export interface Clause {
  /** What stood between this clause and the one before: ", " or " and ". */
  joiner: string;
  text: string;
}

const JOINER =
  /(,? (?:and|&|\+|but|or|plus) |,(?!\d{3}) ?| [-–—] | (?=who(?:'?s)? |whose |with a passion )| (?=(?:i |i'?m )?(?:love|hate)s? |i'?m |i (?:am|like|have) ))/i;
const PAIRS =
  /^(?:mac cheese|fish chips|rock roll|gin tonic|dungeons dragons|drum bass|arts crafts|salt vinegar|black white|born raised|chips salsa|track field|bed breakfast|rhythm blues)$/i;

function belongsTogether(left: string, joiner: string, right: string): boolean {
  const last = left.slice(left.lastIndexOf(' ') + 1);
  const [next = ''] = right.split(' ', 1);
  if (joiner === ' ') {
    // With no punctuation, only a second "love" or "I" starts a clause: "love hiking love life".
    const isRunOn =
      /^(?:h\w+ )?(?:i'?m|i|love|like|hate)s? \w/i.test(left) && !isFunctionWord(last.toLowerCase());
    return !/^w/i.test(next) && (!isRunOn || /(?:ly|also|just|still|both|kinda)$/i.test(last));
  }
  // "Austin, Texas" is one place, and "Pride and Prejudice" one book.
  const areNames = /^[A-Z]\w/.test(last) && /^[A-Z]\w/.test(next) && left !== last;
  if (joiner.trim() === ',')
    return areNames && right === next && /\b(?:in|from|to) [\w ]{1,20}$/.test(left.slice(-26));
  return /^ (?:and|&) $/.test(joiner) && (PAIRS.test(`${last} ${next}`) || (areNames && !topicNamed(next)));
}

export function splitClauses(sentence: string): Clause[] {
  const parts = sentence.split(JOINER);
  const clauses: Clause[] = [];
  for (let at = 0; at < parts.length; at += 2) {
    const [joiner, text, last] = [parts[at - 1] ?? '', parts[at] ?? '', clauses.at(-1)];
    if (last && belongsTogether(last.text, joiner, text)) last.text += joiner + text;
    else if (text) clauses.push({ joiner, text });
  }
  return clauses;
}
