import { isDateWord } from '../dates/read-dates.js';
import { CONNECTORS, isCommon, PREPOSITIONS, QUESTION_WORDS, wordSet } from '../language/english.js';
import { type Token, textOf } from '../language/tokens.js';
import type { Skill } from '../skill.js';
import type { Candidate } from './candidate.js';
import type { Slot } from './slots.js';

/** What the finders of free-form values share. */
export interface Search {
  skill: Skill;
  tokens: readonly Token[];
  used: ReadonlySet<Token>;
}

const PASSAGE_WEIGHTS = { quotes: 2, colon: 1.2, guess: 0 };
const NAME_JOINS = wordSet('of de la del upon the');
const LEADERS = wordSet('me us that is are please be saying says called titled named because');
const TRAILERS = wordSet('please thanks the a an my and by due instead');

export function findPassages({ tokens }: Search, slot: Slot): Candidate[] {
  return tokens.flatMap(({ raw, passage }, from) => {
    if (!passage) return [];
    // A passage goes to an optional slot only by name.
    const weight = slot.required ? 1 + PASSAGE_WEIGHTS[passage.mark] + passage.certainty : -0.5;
    return { from, to: from + 1, value: raw.trim(), weight };
  });
}

/** Whether a word is the user's own, rather than part of how one asks for this tool. */
export const isOwnWord = ({ skill, used }: Search, token: Token): boolean =>
  !used.has(token) && !token.passage && !isCommon(token.word) && !skill.frame.has(token.stem);

/** Runs of capitalised or unfamiliar words: "New York", "pad thai". */
export function findNames(search: Search): Candidate[] {
  const { tokens, used, skill } = search;
  const isProper = (at: number) => {
    const token = tokens[at];
    if (!token || used.has(token) || token.passage || !/^\p{Lu}/u.test(token.raw)) return false;
    return (
      token.word !== 'i' &&
      !isDateWord(token.word) &&
      !/^I['’]/.test(token.raw) &&
      (isOwn(at) || (at > 0 && token.gap === '' && /\p{Ll}/u.test(token.raw)))
    );
  };
  const isOwn = (at: number) => {
    const token = tokens[at];
    return token !== undefined && isOwnWord(search, token) && !isDateWord(token.word) && !token.negated;
  };
  const isFramed = (token?: Token) => token !== undefined && (used.has(token) || skill.frame.has(token.stem));

  const found: Candidate[] = [];
  for (let from = 0; from < tokens.length; from++) {
    const isStart = from === 0 || tokens[from]?.gap === '.';
    const continues = isProper(from) && (!isStart || isProper(from + 1)) ? isProper : isOwn;
    if (!continues(from) || tokens[from]?.negated) continue;
    let to = from + 1;
    while (
      tokens[to]?.gap === '' &&
      (continues(to) || (NAME_JOINS.has(tokens[to]?.word ?? '') && isProper(to + 1)))
    )
      to++;
    const isBeside = isFramed(tokens[from - 1]) || isFramed(tokens[to]) || to - from === tokens.length;
    const isLed =
      PREPOSITIONS.has(tokens[from - 1]?.word ?? '') || /^(a|an|some)$/.test(tokens[from - 1]?.word ?? '');
    const weight = continues === isProper && !isStart ? 0.9 : isBeside || isLed || isProper(from) ? 0 : -0.5;
    found.push({ from, to, value: textOf(tokens.slice(from, to)), weight });
    from = to - 1;
  }
  return found;
}

/** What follows a label or a cue, or else the words that are left once the asking is taken away. */
export function findFreeText(search: Search, slot: Slot): Candidate[] {
  const { tokens, skill } = search;
  const isLead = ({ stem, word }: Token, { labels, cues }: Slot) => labels.has(stem) || cues.has(word);
  const others = skill.slots.filter((other) => other !== slot && other.kind === 'text');
  const spanFrom = (start: number, weight: number): Candidate[] => {
    let from = start;
    const isLeader = ({ word }: Token) => PREPOSITIONS.has(word) || LEADERS.has(word);
    while (tokens[from] && isLeader(tokens[from] as Token)) from++;
    let to = from;
    const ends = (token: Token) =>
      search.used.has(token) ||
      token.passage ||
      others.some((other) => token.word !== 'that' && isLead(token, other) && !isLead(token, slot));
    while (tokens[to] && !ends(tokens[to] as Token)) to++;
    const words = trimEnd(search, tokens.slice(from, to));
    if (!words.some((token) => isOwnWord(search, token))) return [];
    return [{ from, to: from + words.length, value: textOf(words), weight }];
  };

  const firstOwn = tokens.findIndex((token) => isOwnWord(search, token));
  if (firstOwn < 0) return [];
  const isAsking = (token: Token) => search.used.has(token) || skill.frame.has(token.stem);
  const rest = spanFrom(tokens.slice(0, firstOwn).findLastIndex(isAsking) + 1, 0);
  const leads = tokens.flatMap((token, at) => (isLead(token, slot) ? at + 1 : [])).slice(0, 4);
  const led = leads.flatMap((start) =>
    spanFrom(start, slot.cues.has(tokens[start - 1]?.word ?? '') ? 1 : 0.5),
  );
  return [...led, ...rest];
}

/** Drops a closing "to my list, please". */
function trimEnd(search: Search, tokens: readonly Token[]): Token[] {
  const lastOwn = tokens.findLastIndex((token) => isOwnWord(search, token));
  const tail = tokens.slice(lastOwn + 1);
  const isAsking = tail.some(({ stem }) => search.skill.frame.has(stem));
  const turn = tail.findIndex(({ word, gap }) => gap !== '' || PREPOSITIONS.has(word) || word === 'as');
  const kept = tokens.slice(0, isAsking && turn >= 0 ? lastOwn + 1 + turn : tokens.length);
  const isLoose = ({ word }: Token) => PREPOSITIONS.has(word) || TRAILERS.has(word);
  return kept.slice(0, kept.findLastIndex((token) => !isLoose(token)) + 1);
}

/** A question whole; a command without its "search the catalogue for". */
export function findQuery(search: Search): Candidate[] {
  const { tokens, skill, used } = search;
  const isTopic = (token: Token) =>
    !used.has(token) &&
    !isCommon(token.word) &&
    !skill.nameStems.has(token.stem) &&
    !skill.slots.some(({ cues }) => cues.has(token.word));
  const topic = tokens.findIndex(isTopic);
  if (topic < 0) return [];
  const start = tokens.findIndex(({ word }) => !CONNECTORS.has(word));
  const isQuestion = QUESTION_WORDS.has(tokens[start]?.word ?? '') && skill.answersQuestions;
  const own = tokens.findIndex((token) => isOwnWord(search, token));
  const cue = tokens
    .slice(0, own < 0 ? undefined : own)
    .findIndex(({ word }) => word === 'for' || word === 'about');
  const from = isQuestion ? start : cue >= topic && cue < tokens.length - 1 ? cue + 1 : topic;
  const end = tokens.findIndex((token, at) => at > from && used.has(token));
  const words = tokens.slice(from, end < 0 ? undefined : end);
  const kept = isQuestion ? words : words.slice(0, words.findLastIndex(isTopic) + 1);
  return kept.length > 0 ? [{ from, to: from + kept.length, value: textOf(kept), weight: 0.5 }] : [];
}

export const splitList = (text: string): string[] =>
  text
    .split(/[,;\n&]|\band\b/)
    .map((item) => item.trim().replace(/\.$/, ''))
    .filter(Boolean);
