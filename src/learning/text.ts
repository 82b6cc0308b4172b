import { type Counts, hashOf, mix } from './counts.js';

export const MAX_TOKENS = 64;
export const MAX_CHARACTERS = 600;

/** A text as tokens: runs of letters, numbers, and single signs. */
export interface Text {
  source: string;
  /** Hashes that ignore letter case and how a number is written. */
  words: number[];
  shapes: number[];
  starts: number[];
  ends: number[];
  /** Whether a part of it was too far in to be read. */
  isCut: boolean;
}

const SPACE = 1;
const SIGN = 2;
const MARK = 3;
const DIGIT = 4;
const LOWER = 5;
const UPPER = 6;
/** Of a script that does not set its words, or their endings, apart. Each is a token. */
const SYLLABLE = 7;
const CAPITALS = 8;

const CLASSES: readonly [RegExp, number][] = [
  [/[\s\p{Cc}\p{Cf}]/u, SPACE],
  [/[\p{M}\udc00-\udfff]/u, MARK],
  [/[0-9０-９]/, DIGIT],
  [/\P{L}/u, SIGN],
  [/[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]/u, SYLLABLE],
  [/\p{Lu}/u, UPPER],
];
const classes = new Uint8Array(2 ** 16);
const folded = new Uint16Array(2 ** 16);

function classAt(source: string, at: number): number {
  if (at >= source.length) return SPACE;
  const code = source.charCodeAt(at);
  if (classes[code] === 0) {
    const character = source.charAt(at);
    classes[code] = CLASSES.find(([pattern]) => pattern.test(character))?.[1] ?? LOWER;
    folded[code] = character.normalize('NFKC').toLowerCase().charCodeAt(0);
  }
  return classes[code] ?? SPACE;
}

/** The lower-case code of a character within a token. */
export function letterAt({ source }: Text, at: number): number {
  return folded[source.charCodeAt(at)] ?? 0;
}

const GROUPED = /^\d{1,3}(?:,\d{3})+(?:\.\d+)?$/;
const NUMBER = /\d{1,3}(?:,\d{3})+(?:\.\d+)?(?!\d)|[0-9０-９]+(?:[.,]\d+(?![.,]?\d))?/y;

/** The number that a text is, or NaN. */
export function numberOf(written: string): number {
  const plain = written.normalize('NFKC');
  if (GROUPED.test(plain)) return Number(plain.replaceAll(',', ''));
  const number = /^-?\d+(?:[.,]\d+)?$/.test(plain) ? Number(plain.replace(',', '.')) : Number.NaN;
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : Number.NaN;
}

/** Of a long text it reads the start and the end, where a request or a question tends to be. */
export function readText(whole: string): Text {
  const isCut = whole.length > MAX_CHARACTERS;
  const source = isCut ? `${whole.slice(0, MAX_CHARACTERS - 201)}\n${whole.slice(-200)}` : whole;
  const text: Text = { source, words: [], shapes: [], starts: [], ends: [], isCut };
  for (let at = 0; at < source.length; ) {
    at = classAt(source, at) === SPACE ? at + 1 : readToken(text, at);
  }
  const excess = text.words.length - MAX_TOKENS;
  if (excess <= 0) return text;
  for (const list of [text.words, text.shapes, text.starts, text.ends])
    list.splice(MAX_TOKENS * 0.75, excess);
  text.isCut = true;
  return text;
}

function readToken(text: Text, start: number): number {
  const { source } = text;
  let shape = classAt(source, start);
  let end = start + 1;
  let word = mix(0, letterAt(text, start));
  if (shape === DIGIT) {
    NUMBER.lastIndex = start;
    const written = NUMBER.exec(source)?.[0] ?? '';
    end = start + written.length;
    word = hashOf(/^\d+$/.test(written) ? written : String(numberOf(written) || written));
    shape = -Math.min(written.length, 6);
  } else {
    const isWord = shape === LOWER || shape === UPPER;
    for (; ; end++) {
      const next = classAt(source, end);
      if (next !== MARK && !(isWord && (next === LOWER || next === UPPER))) break;
      if (next === UPPER) shape = CAPITALS;
      word = mix(word, letterAt(text, end));
    }
    // The block of a character tells the scripts of one language apart.
    if (shape === SYLLABLE) shape = 16 + (Math.min(source.charCodeAt(start), 0x3400) >> 5);
  }
  text.words.push(word);
  text.shapes.push(shape);
  text.starts.push(start);
  text.ends.push(end);
  return end;
}

export const isNumberAt = (text: Text, at: number): boolean => (text.shapes[at] ?? 0) < 0;
/** Whether a token after the first is a number, or has a capital. */
export const isNameAt = (text: Text, at: number): boolean =>
  at > 0 && (isNumberAt(text, at) || text.shapes[at] === UPPER || text.shapes[at] === CAPITALS);
export const isSignAt = (text: Text, at: number): boolean => text.shapes[at] === SIGN;

/** The word at a place, or 0 outside the text. */
export function wordAt({ words }: Text, at: number): number {
  return at >= 0 && at < words.length ? (words[at] ?? 0) : 0;
}

/** The hash of a run of words, which is built up by `mix` from 0. */
export function phraseOf(words: readonly number[], from = 0, to = words.length): number {
  let phrase = 0;
  for (let at = from; at < to; at++) phrase = mix(phrase, words[at] ?? 0);
  return phrase;
}

/** The hashes of all runs of up to so many words, by their start and then their length. */
export function phrasesOf({ words }: Text, maxWords: number): number[] {
  const phrases: number[] = [];
  for (let from = 0; from < words.length; from++) {
    let phrase = 0;
    for (let at = from; at < Math.min(words.length, from + maxWords); at++) {
      phrase = mix(phrase, words[at] ?? 0);
      phrases.push(phrase);
    }
  }
  return phrases;
}

export function forCountedPhrases(
  counts: Counts,
  text: Text,
  maxWords: number,
  visit: (phrase: number, from: number, to: number) => void,
): void {
  const phrases = phrasesOf(text, maxWords);
  counts.prefetch(phrases);
  for (let from = 0, i = 0; from < text.words.length; from++) {
    for (let to = from + 1; to <= Math.min(text.words.length, from + maxWords); to++, i++) {
      if (counts.get(phrases[i] ?? 0) > 0) visit(phrases[i] ?? 0, from, to);
    }
  }
}

export function writtenAt(text: Text, from: number, to: number): string {
  return text.source.slice(text.starts[from], text.ends[to - 1]);
}

/** Where a run of words next stands in a text, or -1. */
export function indexOfWords({ words }: Text, wanted: readonly number[], from = 0): number {
  for (let at = from; wanted.length > 0 && at + wanted.length <= words.length; at++) {
    let matched = 0;
    while (matched < wanted.length && words[at + matched] === wanted[matched]) matched++;
    if (matched === wanted.length) return at;
  }
  return -1;
}
