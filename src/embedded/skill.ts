import { synonymsOf } from '../ranking/word-groups.js';
import { isFiller, stemOf, wordsOf } from '../ranking/words.js';
import type { RegisteredTool } from '../tools/registry.js';
import { fillArguments } from './arguments/fill-arguments.js';
import { type Slot, slotsOf } from './arguments/slots.js';
import { isCommon, QUESTION_WORDS } from './language/english.js';
import { isNumber } from './language/numbers.js';
import type { Token } from './language/tokens.js';

/** A tool, with what its definition teaches about asking for it. */
export interface Skill {
  tool: RegisteredTool;
  slots: readonly Slot[];
  /** The stems of its name, their synonyms, and its examples' verbs. */
  nameStems: ReadonlySet<string>;
  /** The stems that people ask for it with, which are therefore no part of a value. */
  frame: ReadonlySet<string>;
  /** Every stem that its examples have outside their quotes. */
  wording: ReadonlySet<string>;
  /** Its examples quote their texts, and are enough to learn from: only a passage can be its text. */
  quotesTexts: boolean;
  /** Its texts may read like chat, so a question can be the text that was asked for. */
  takesChat: boolean;
  /** It looks things up in documents, so it can take a question that no other tool fits. */
  answersQuestions: boolean;
}

export type Access = 'allowed' | 'locked' | 'hidden';

const DOCUMENTS =
  /knowledge|document|\bdocs\b|faq|wiki|manual|handbook|help cent|polic(y|ies)|\bweb\b|question/i;
const QUESTION_SHARE = 0.03;

export const needsModel = ({ tool }: Skill): boolean => tool.definition.needsModel === true;

export const stemsOf = (text: string): string[] =>
  wordsOf(text).flatMap((word) => (isCommon(word) || /^\d/.test(word) ? [] : stemOf(word)));

export function learnSkill(
  tool: RegisteredTool,
  examples: readonly (readonly Token[])[],
  quotesTexts: boolean,
): Skill {
  const { name, description, parameters } = tool.spec;
  const slots = slotsOf(parameters).map((slot): Slot => {
    return quotesTexts && slot.required && slot.kind === 'name' ? { ...slot, kind: 'text' } : slot;
  });
  // A word such as "time" says little, unless a tool is named for it.
  const named = wordsOf(name).flatMap((word) => (isFiller(word) || /^\d/.test(word) ? [] : stemOf(word)));
  const nameStems = new Set([...named, ...stemsOf(name).flatMap(synonymsOf)]);
  // A capitalised word inside a description is a sample value, as in "such as Paris".
  const described = stemsOf(description.replace(/(?<=[a-z,.] )\p{Lu}\p{L}+/gu, ''));
  const frame = new Set([...nameStems, ...described, ...slots.flatMap(({ labels }) => [...labels])]);
  const required = slots.filter((slot) => slot.required);
  const answersQuestions =
    required.length === 1 && required[0]?.kind === 'query' && DOCUMENTS.test(`${name} ${description}`);
  const wording = new Set(examples.flatMap((tokens) => tokens.map(({ stem }) => stem)));
  const takesChat = !quotesTexts || oftenQuotesQuestions(examples);
  const skill = { tool, slots, nameStems, frame, wording, quotesTexts, takesChat, answersQuestions };

  for (const slot of slots) {
    if (slot.labels.size === 0 && (slot.kind === 'id' || slot.kind === 'number'))
      for (const stem of nameStems) slot.labels.add(stem);
  }
  for (const tokens of examples) {
    learnUnits(slots, tokens);
    if (!quotesTexts) learnFrame(skill, tokens);
  }
  return skill;
}

function oftenQuotesQuestions(examples: readonly (readonly Token[])[]): boolean {
  const texts = examples.flat().filter(({ passage }) => passage);
  const questions = texts.filter(({ raw }) => QUESTION_WORDS.has(wordsOf(raw)[0] ?? ''));
  return questions.length >= texts.length * QUESTION_SHARE;
}

/** With one number to find, whatever follows a number in an example is its unit: "3 nights". */
function learnUnits(slots: readonly Slot[], tokens: readonly Token[]): void {
  const [slot, rival] = slots.filter(({ kind }) => kind === 'number' || kind === 'id');
  if (rival || slot?.kind !== 'number') return;
  const units = tokens.filter(
    ({ word, gap, passage }, at) =>
      gap === '' && !passage && !isCommon(word) && isNumber(tokens[at - 1]?.word),
  );
  // Beside another count, or another argument's name, it could be the unit of something else.
  const [unit, another] = units;
  if (unit && !another && !slots.some(({ labels }) => labels.has(unit.stem))) slot.labels.add(unit.stem);
}

/** Reads an example as a request: the words that give no value join the frame. */
function learnFrame(
  skill: Skill & Record<'frame' | 'nameStems', Set<string>>,
  tokens: readonly Token[],
): void {
  // An example that does not name the tool shows another verb for it, as in "do you sell kettles".
  const [verb, object] = tokens.filter(({ word }) => !isCommon(word));
  const isNamed = tokens.some(({ stem }) => skill.nameStems.has(stem));
  if (
    verb &&
    object &&
    !isNamed &&
    !skill.answersQuestions &&
    /^\p{Ll}/u.test(verb === tokens[0] ? verb.word : verb.raw)
  )
    for (const stems of [skill.frame, skill.nameStems]) stems.add(verb.stem);
  const { used } = fillArguments(skill, tokens);
  for (const token of tokens)
    if (!used.has(token) && !isCommon(token.word) && !token.passage) skill.frame.add(token.stem);
}
