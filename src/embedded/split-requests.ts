import { fillArguments } from './arguments/fill-arguments.js';
import type { Knowledge } from './knowledge.js';
import { CONNECTORS, isCommon } from './language/english.js';
import { clausesOf, type Token } from './language/tokens.js';
import { FITS, type Guess } from './matcher.js';
import type { Skill } from './skill.js';

/** The part of a message that asks for one call. */
export interface Request {
  tokens: readonly Token[];
  guess: Guess | undefined;
}

/** Later clauses are read as part of the last request. */
const MAX_CLAUSES = 24;
/** How much a clause must look like a request to start one: after "and" or "also", and after a full stop. */
const ASKING = { joined: 0.45, unjoined: 0.8 };

export function splitRequests(knowledge: Knowledge, tokens: readonly Token[]): Request[] {
  const clauses = clausesOf(tokens);
  if (clauses.length > MAX_CLAUSES) clauses.push(clauses.splice(MAX_CLAUSES - 1).flat());
  const groups: { clauses: Token[][]; head?: Guess }[] = [{ clauses: [] }];
  for (const clause of clauses) {
    const guess = clauses.length > 1 && !isStory(knowledge, clause) ? knowledge.guess(clause) : undefined;
    const group = groups.at(-1) as (typeof groups)[number];
    if (clause[0]?.gap === '#' && group.clauses.length > 0) groups.push({ clauses: [clause], ...(guess && guess.asking >= ASKING.joined && { head: guess }) });
    if (group !== groups.at(-1)) continue;
    if (guess && group.head && startsRequest(clause, guess, group.clauses.flat(), group.head)) {
      // "... . Also, I got this: ... . Is it safe?" starts at "also".
      const lead = group.clauses.findLastIndex((earlier, at) => at > 0 && isAside(earlier));
      const moved =
        lead > 0 && !isJoined(clause) && group.clauses.slice(0, lead).flat().length > 2
          ? group.clauses.splice(lead)
          : [];
      groups.push({ clauses: [...moved, clause], head: guess });
      continue;
    }
    group.clauses.push(clause);
    if (guess && guess.asking >= Math.max(ASKING.joined, group.head?.asking ?? 0)) group.head = guess;
  }

  return groups.flatMap(({ clauses, head }) => {
    const whole = knowledge.guess(clauses.flat());
    // Chat around a plain request does not unsay it.
    const isDrowned =
      head && (whole?.confidence ?? 0) < FITS && (groups.length > 1 || head.asking >= ASKING.unjoined);
    const guess = isDrowned ? { ...head, confidence: FITS } : whole;
    const parts = guess && guess.confidence >= FITS ? splitRepeats(guess.skill, clauses) : [clauses.flat()];
    return parts.map((part) => ({ tokens: part, guess }));
  });
}

const isJoined = ([first]: readonly Token[]) =>
  first?.gap === '#' || (CONNECTORS.has(first?.word ?? '') && first?.word !== 'but');
const isAside = (clause: readonly Token[]) =>
  isJoined(clause) && (clause[0]?.gap !== '' || clause[1]?.word === 'also');
/** A clause with many unfamiliar words tells a story, whatever keywords it happens to hold. */
const isStory = ({ knows }: Knowledge, clause: readonly Token[]) =>
  !isJoined(clause) && clause[0]?.gap !== '' && clause.filter((token) => !token.passage && !isCommon(token.word) && !knows(token) && !/^[\p{Lu}\d]/u.test(token.raw)).length > 1;
const hasPassage = (tokens: readonly Token[]) => tokens.some((token) => token.passage);

function startsRequest(clause: Token[], guess: Guess, before: Token[], head: Guess): boolean {
  if (guess.skill === head.skill) return false;
  if (isJoined(clause) || clause.some(({ word }) => word === 'also' || word === 'too'))
    return guess.asking >= ASKING.joined;
  if (hasPassage(clause) && hasPassage(before)) return guess.asking >= ASKING.unjoined;
  return Math.min(guess.asking, head.asking) >= ASKING.unjoined;
}

/** "Orders 12 and 15" asks for one tool twice: a later clause gives anew what an earlier one gave. */
function splitRepeats(skill: Skill, clauses: readonly Token[][]): Token[][] {
  const deciding = skill.slots.filter((slot) => !slot.isList && (slot.required || skill.slots.length === 1));
  const parts: Token[][] = [];
  for (const clause of clauses) {
    const part = parts.at(-1);
    const mayRepeat =
      isJoined(clause) || clause.some((token) => token.passage || /\d/.test(token.word));
    if (part && !(mayRepeat && repeats(part, clause))) part.push(...clause);
    else parts.push([...clause]);
  }
  return parts;

  function repeats(part: Token[], clause: Token[]): boolean {
    const [first, second] = [fillArguments(skill, part), fillArguments(skill, clause)];
    const given = deciding.filter(({ key }) => key in second.values);
    if (given.length === 0 || !deciding.every(({ key }) => key in first.values)) return false;
    if (given.every(({ key }) => first.values[key] === second.values[key])) return false;
    // Free text goes on after an "and"; only a new passage or the tool's own name starts another.
    const isNamed = clause.some(({ stem }) => skill.nameStems.has(stem));
    const marks = [part, clause].map(
      (tokens) => tokens.findLast((token) => token.passage)?.passage?.mark ?? 'guess',
    );
    const isText = given.some(({ kind }) => kind === 'text' || kind === 'query');
    if (!isText) return isNamed || !second.isDoubtful || clause.length < 5;
    return (
      given.length === deciding.length &&
      (marks.every((mark) => mark === 'quotes') || (isNamed && (skill.quotesTexts ? isJoined(clause) || !marks.includes('guess') && clause.length > 3 : !marks.includes('guess'))))
    );
  }
}
