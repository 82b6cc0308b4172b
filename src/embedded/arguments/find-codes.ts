import { isCommon } from '../language/english.js';
import { withoutFinalPunctuation } from '../language/literals.js';
import { type Token, textOf } from '../language/tokens.js';
import type { Candidate } from './candidate.js';
import { isOwnWord, type Search } from './find-phrases.js';
import { patternOf, type Slot, UNCLEAR } from './slots.js';

/** What was typed between two spaces, or a passage. */
interface Chunk {
  from: number;
  to: number;
  /** Without the sentence's own punctuation and brackets. */
  text: string;
  typed: string;
}

const SEPARATOR = /[\s,;="“”—\p{Extended_Pictographic}]/u;
const EMAIL = /^[^@\s]+@[^@\s]+\.\p{L}{2,}$/u;
const ADDRESS = /^([a-z][a-z\d+]*:\/\/\S+|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(:\d+)?([/?#]\S*)?)$/i;
const PHONE_PART = /^[+(]{0,2}\d[\d().-]*$/;
const ROOTED_PATH = /^(?:[~.\\/]|[a-z]:[\\/])/i;
const PATH = /[\\/]|^\.\w|\.[a-z][a-z\d]{0,7}$/i;
const MAX_CHARS = 2000;
/** A tool's pattern may be slow on a long text. */
const MAX_CODE_CHARS = 300;
const MAX_CODE_PARTS = 8;

/** Values known by their shape: ids, email addresses, links, phone numbers and paths. */
export function findCodes(search: Search, slot: Slot): Candidate[] {
  const chunks = chunksOf(search);
  const codes = chunks.flatMap((chunk, at) => {
    const found = readChunk(search, slot, chunk, chunks.slice(at + 1, at + MAX_CODE_PARTS), chunks[at - 1]);
    if (!found) return [];
    const { from, to } = chunk;
    return { from, to, ...found, ...(search.tokens[from]?.negated && { weight: Math.min(found.weight, 0) }) };
  });
  // "/" and "~" are no tokens.
  const { length } = search.tokens;
  const [, root] = (slot.isPath && /^:? (\/|~|\.\.?)[?!]?$/.exec(search.tokens.at(-1)?.after ?? '')) || [];
  return root ? [...codes, { from: length, to: length, value: root, weight: 0.5 }] : codes;
}

type Reading = Pick<Candidate, 'value' | 'weight'> & { to?: number };

function readChunk(
  search: Search,
  slot: Slot,
  chunk: Chunk,
  next: Chunk[],
  previous?: Chunk,
): Reading | undefined {
  const { text } = chunk;
  if (slot.kind === 'email') return EMAIL.test(text) ? { value: text, weight: 1.5 } : undefined;
  if (slot.kind === 'url')
    return ADDRESS.test(text)
      ? { value: /^[a-z\d+]+:\/\//i.test(text) ? text : `https://${text}`, weight: 1.5 }
      : undefined;
  if (slot.isPath) return readPath(search, slot, chunk, next);
  const pattern = patternOf(slot.schema);
  if (pattern) return readByPattern(search, pattern, chunk, next);
  if (slot.kind === 'id') return readId(search, slot, chunk);
  if (previous && PHONE_PART.test(previous.typed)) return undefined;
  const phone = runsOf(search, chunk, next, ({ text }) => PHONE_PART.test(text))[0];
  const isPhone = phone && PHONE_PART.test(text) && phone.text.replace(/\D/g, '').length >= 7;
  return isPhone ? { to: phone.to, value: phone.text, weight: 1.5 } : undefined;
}

function chunksOf({ tokens, skill }: Search): Chunk[] {
  // "order:12" and "id=12" are a label and a value.
  const isLabel = ({ stem, word, after }: Token, next: Token) =>
    /^[:=#]/.test(after + next.raw) && (skill.frame.has(stem) || word === 'id');
  const ends = (token: Token, next: Token, isFirst: boolean) =>
    token.passage || next.passage || /[\s,;—]/.test(token.after) || (isFirst && isLabel(token, next));
  const chunks: Chunk[] = [];
  for (let from = 0, to = 1; from < tokens.length; from = to++) {
    while (to < tokens.length && !ends(tokens[to - 1] as Token, tokens[to] as Token, to === from + 1)) to++;
    const { raw, passage } = tokens[from] as Token;
    const isQuoted = passage?.mark === 'quotes';
    const typed = isQuoted ? raw.trim() : withMarks(passage?.tokens ?? tokens.slice(from, to));
    if (typed.length <= MAX_CHARS) chunks.push({ from, to, text: isQuoted ? typed : bare(typed), typed });
  }
  return chunks;
}

/** The tokens with the punctuation that touches them. */
function withMarks(tokens: readonly Token[]): string {
  const opening = tokens[0]?.before.split(SEPARATOR).at(-1)?.replace(/^:/, '') ?? '';
  return opening + textOf(tokens) + (tokens.at(-1)?.after.split(SEPARATOR, 1)[0] ?? '');
}

/** "(555) 0100" keeps its brackets, and "(A-12)." does not. */
function bare(typed: string): string {
  const inner = withoutFinalPunctuation(typed.slice(1));
  const isWrapped = /^[([{<]/.test(typed) && !/^[^([{<]*[)\]}>]/.test(inner);
  return (isWrapped ? inner : withoutFinalPunctuation(typed)).replace(/['’]s$/, '');
}

/** A chunk joined with as many of the next as may be parts of it, the longest first: "AB1 2CD", then "AB1". */
function runsOf(
  { tokens }: Search,
  chunk: Chunk,
  next: readonly Chunk[],
  isPart: (chunk: Chunk) => boolean,
): Chunk[] {
  const runs = [chunk];
  for (const part of isPart(chunk) ? next : []) {
    const run = runs[0] as Chunk;
    if (!isPart(part) || !/^\)? [(+]?$/.test(tokens[part.from]?.before ?? '')) break;
    const typed = `${run.typed} ${part.typed}`;
    runs.unshift({ from: run.from, to: part.to, text: bare(typed), typed });
  }
  return runs;
}

/** The longest text that the pattern takes, with the sentence's punctuation only if it will not do without. */
function readByPattern(
  search: Search,
  pattern: RegExp,
  chunk: Chunk,
  next: readonly Chunk[],
): Reading | undefined {
  const token = search.tokens[chunk.from] as Token;
  const isWord = /^\p{L}+$/u.test(chunk.text) && !/^\p{Lu}{2,}$/u.test(chunk.text) && !token.passage;
  if (isWord && !isOwnWord(search, token)) return undefined;
  const sign = /^\^\\?([#@$])/.exec(pattern.source)?.[1];
  const runs = runsOf(search, chunk, next, ({ text }) => /\d|^[A-Z]{2,}$/.test(text));
  for (const { to, text, typed } of runs) {
    if (typed.length > MAX_CODE_CHARS) continue;
    const forms = [text, withoutFinalPunctuation(typed), typed.replace(/[.!?]$/, ''), typed];
    forms.push(text.replace(/^#/, ''));
    if (sign && /\d/.test(text)) forms.push(sign + text);
    if (/^[+(\d][\d ().-]*$/.test(text) && /[ (]|^\+/.test(text)) forms.push(text.replace(/[ ().-]/g, ''));
    const value = [...forms, ...forms.map((form) => form.toUpperCase())].find(
      (form) => form && pattern.test(form),
    );
    if (value) return { to, value, weight: isWord ? 1 : 1.5 };
  }
  return undefined;
}

/** With no pattern, a leading "#" only says that an id follows, unless the description shows one. */
function readId({ tokens }: Search, { description }: Slot, { from, text }: Chunk): Reading | undefined {
  const id = text.replace(/^#/, '');
  const value = /#\w/.test(description) ? `#${id}` : id;
  if (/\s|^[$£€]|.@|^\d{1,2}(:\d\d)?(am|pm|st|nd|rd|th)$/.test(id)) return undefined;
  if (/\d/.test(id)) return { value, weight: id !== text || /\p{L}/u.test(id) ? 1 : id.length > 2 ? 0.5 : 0 };
  return tokens[from]?.passage || /^[A-Z_-]{3,}$|\w[._-]\w|^@\w/.test(id)
    ? { value, weight: -0.5 }
    : undefined;
}

function readPath(
  search: Search,
  slot: Slot,
  { from, text }: Chunk,
  next: readonly Chunk[],
): Reading | undefined {
  const { tokens } = search;
  const { passage, before } = tokens[from] as Token;
  const isRooted = ROOTED_PATH.test(text);
  if (!PATH.test(text) || patternOf(slot.schema)?.test(text.slice(0, MAX_CODE_CHARS)) === false)
    return undefined;
  if (passage)
    return !/\s/.test(text) || (isRooted && passage.mark === 'quotes')
      ? { value: text, weight: 1.5 }
      : undefined;
  // "Annual report.pdf" is left to be read as a name.
  if (from > 1 && before === ' ' && !isRooted && isOwnWord(search, tokens[from - 1] as Token))
    return undefined;
  // Nothing shows where "C:\Program Files\a.txt" ends.
  for (const word of /[\\/]$|\.\w{1,8}$/.test(text) ? [] : next.slice(0, 3)) {
    if (tokens[word.from]?.before !== ' ' || isCommon(word.text) || ROOTED_PATH.test(word.text)) break;
    if (PATH.test(word.text) || /^\p{Lu}/u.test(word.text))
      return { to: word.to, value: UNCLEAR, weight: 1.5 };
  }
  return { value: text, weight: 1.5 };
}
