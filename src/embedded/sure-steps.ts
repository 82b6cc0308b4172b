import { fillArguments, isFreeForm } from './arguments/fill-arguments.js';
import type { Slot } from './arguments/slots.js';
import type { Knowledge } from './knowledge.js';
import { isCommon, REPEATERS, wordSet } from './language/english.js';
import { clausesOf, hasWord, type Token } from './language/tokens.js';
import { type Request, splitRequests } from './split-requests.js';
import { missingFrom, type Step } from './step.js';

const CONFIDENCE = +(process.env.C??0.75);
const PASSAGE_CERTAINTY = +(process.env.P??0.5);
/** More words than this, passages aside, are likely to hold something that the router would miss. */
const MAX_WORDS = 30;
const MAX_CHARS = 2500;
const CONDITIONS = wordSet('then after afterwards once unless except otherwise instead');
const REFERENCES = new Set([...REPEATERS, ...wordSet('same now too also and earlier previous last above')]);

/** The steps of a message that leaves nothing in doubt: no chain, no guessed value, no word unaccounted for. */
export function sureSteps(knowledge: Knowledge, message: string, isFirst: boolean): Step[] | undefined {
  if (message.length > MAX_CHARS) return undefined;
  const tokens = knowledge.read(message);
  if (tokens.length > MAX_WORDS || hasWord(tokens, CONDITIONS)) return undefined;
  if (!isFirst && hasWord(tokens, REFERENCES)) return undefined;
  const steps: Step[] = [];
  for (const request of splitRequests(knowledge, tokens)) {
    const step = sureStep(knowledge, request);
    if (!step || steps.some(({ skill }) => skill === step.skill)) return undefined;
    steps.push(step);
  }
  return steps.length > 0 ? steps : undefined;
}

function sureStep(knowledge: Knowledge, { tokens, guess }: Request): Step | undefined {
  if (!guess || guess.confidence < CONFIDENCE || guess.asking < +(process.env.A??0.4)) return undefined;
  const { skill } = guess;
  const { values, used, isDoubtful } = fillArguments(skill, tokens);
  const step = { skill, values, tokens };
  if (isDoubtful || missingFrom(step).length > 0) return undefined;
  if (!skill.slots.every((slot) => isWithinBounds(slot, values[slot.key]))) return undefined;
  // Free text that nothing set apart, and that was not learnt, has guessed ends.
  const texts = skill.slots.filter((slot) => isFreeForm(slot) && slot.kind !== 'name' && slot.key in values);
  if (texts.length > tokens.filter(({ passage }) => passage).length) return undefined;

  let unknown = 0;
const isAccountedFor = (token: Token) => {
    if (token.passage) return used.has(token) && token.passage.certainty >= PASSAGE_CERTAINTY;
    if (used.has(token)) return true;
    return !token.negated && !/\d/.test(token.word) && (isCommon(token.word) || knowledge.knows(token) || ++unknown <= +(process.env.U??2));
  };
  if (!tokens.every(isAccountedFor)) return undefined;
  const clauses = clausesOf(tokens);
  const asksForMore = (clause: Token[]) => {
    const other = knowledge.guess(clause);
    return other !== undefined && other.skill !== skill && other.asking > 0.2;
  };
  return clauses.length > 1 && clauses.some(asksForMore) ? undefined : step;
}

function isWithinBounds({ schema }: Slot, value: unknown): boolean {
  if (typeof value === 'number') return !(value < Number(schema.minimum) || value > Number(schema.maximum));
  if (typeof value !== 'string') return true;
  return !(value.length < Number(schema.minLength) || value.length > Number(schema.maxLength));
}
