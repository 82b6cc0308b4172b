import { fillArguments, isFreeForm } from './arguments/fill-arguments.js';
import type { Slot } from './arguments/slots.js';
import type { Knowledge } from './knowledge.js';
import { isCommon, REPEATERS, wordSet } from './language/english.js';
import { clausesOf, hasWord, type Token } from './language/tokens.js';
import { type Request, splitRequests } from './split-requests.js';
import { missingFrom, type Step } from './step.js';

/** The least that a request must reach, and the most that any of its clauses may ask for another tool. */
const BARS = { confidence: 0.9, asking: 0.5, passage: 0.6, otherTool: 0.2 };
const MAX_UNKNOWN_WORDS = 2;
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
  if (!guess || guess.confidence < BARS.confidence || guess.asking < BARS.asking) return undefined;
  const { skill } = guess;
  const { values, used, isDoubtful } = fillArguments(skill, tokens);
  const step = { skill, values, tokens };
  if (isDoubtful || missingFrom(step).length > 0) return undefined;
  if (!skill.slots.every((slot) => isWithinBounds(slot, values[slot.key]))) return undefined;
  // Free text that nothing set apart, and that was not learnt, has guessed ends.
  const texts = skill.slots.filter((slot) => isFreeForm(slot) && slot.kind !== 'name' && slot.key in values);
  const passages = tokens.flatMap(({ passage }) => passage ?? []);
  if (texts.length > passages.length || passages.some(({ certainty }) => certainty < BARS.passage))
    return undefined;

  const rest = tokens.filter((token) => !used.has(token));
  if (rest.some(({ passage, negated, word }) => passage || negated || /\d/.test(word))) return undefined;
  // An unknown word may be a choice that went unread.
  const isChoiceOpen = skill.slots.some(({ key, kind }) => kind === 'option' && !(key in values));
  const unknown = rest.filter((token) => !isCommon(token.word) && !knowledge.knows(token));
  if (unknown.length > (isChoiceOpen ? 0 : MAX_UNKNOWN_WORDS) || tokens.some(mayContinueText))
    return undefined;
  const clauses = clausesOf(tokens);
  const asksForMore = (clause: Token[]) => {
    const other = knowledge.guess(clause);
    return other !== undefined && other.skill !== skill && other.asking > BARS.otherTool;
  };
  return clauses.length > 1 && clauses.some(asksForMore) ? undefined : step;
}

/** Nothing but the router ended the text before this word. */
const mayContinueText = ({ gap, word }: Token, at: number, tokens: readonly Token[]) =>
  word === 'and' &&
  gap === '' &&
  (tokens[at - 1]?.passage?.mark ?? 'quotes') !== 'quotes' &&
  !tokens.slice(at, at + 4).some(({ passage }) => passage);

function isWithinBounds({ schema }: Slot, value: unknown): boolean {
  if (typeof value === 'number') return !(value < Number(schema.minimum) || value > Number(schema.maximum));
  if (typeof value !== 'string') return true;
  return !(value.length < Number(schema.minLength) || value.length > Number(schema.maxLength));
}
