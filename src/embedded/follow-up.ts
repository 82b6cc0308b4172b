import { fillArguments, isFreeForm } from './arguments/fill-arguments.js';
import { splitList } from './arguments/find-phrases.js';
import { valuesOf } from './arguments/slots.js';
import type { Knowledge } from './knowledge.js';
import { isCommon, QUESTION_WORDS, REPEATERS, wordSet } from './language/english.js';
import { hasWord, type Token, withoutGuesses } from './language/tokens.js';
import type { Skill } from './skill.js';
import type { Request } from './split-requests.js';
import { missingFrom, type Step } from './step.js';
import type { PastCall } from './turns.js';

const CONTINUERS = wordSet('same instead now and also about if what how try actually this too but make');
const RETRIES = wordSet('shorter longer better');

/** Whether the words that gave no value name a different tool. "Make it shorter" names none. */
function asksForOther(
  knowledge: Knowledge,
  { tokens, guess }: Request,
  skill: Skill,
  used: ReadonlySet<Token>,
): boolean {
  if (!guess || guess.skill === skill || guess.asking < 0.5) return false;
  const keywords = tokens.filter(
    (token) => !used.has(token) && !token.passage && !token.negated && !isCommon(token.word),
  );
  if (!keywords.some(knowledge.knows)) return false;
  const rest = used.size === 0 ? guess : knowledge.guess(keywords);
  return (
    rest !== undefined &&
    rest.skill !== skill &&
    (rest.skill === guess.skill || rest.asking > 0.5) &&
    rest.confidence > 0
  );
}

/** Reads a message as the answer to the question that `step` raised. */
export function readAnswer(
  knowledge: Knowledge,
  message: string,
  request: Request,
  step: Step,
): Step | undefined {
  const { skill } = step;
  const { tokens, guess } = request;
  const missing = missingFrom(step);
  const asked = missing[0];
  if (!asked) return undefined;
  const { values, used } = fillArguments(skill, tokens, asked);
  const isText = asked.kind === 'text' || asked.kind === 'query';
  const isOtherRequest =
    asksForOther(knowledge, request, skill, used) && (guess?.asking ?? 0) > (isText ? 0.85 : 0.5);
  // "My profile says ..." leans towards some tool, but with nothing else to it, it is the answer.
  const wording = tokens.filter((token) => !token.passage && !isCommon(token.word));
  if (
    isOtherRequest &&
    !(
      wording.length < 2 &&
      tokens.some(({ passage }) => passage) &&
      !QUESTION_WORDS.has(tokens[0]?.word ?? '') &&
      (guess?.asking ?? 0) < 0.95
    )
  )
    return undefined;

  // With one of two texts known, a lone text is the other, wherever it would have gone.
  const texts = skill.slots.filter((slot) => slot.required && isFreeForm(slot) && slot.key in values);
  const [lone] = texts;
  if (lone && texts.length === 1 && isFreeForm(asked) && lone.key in step.values) {
    values[asked.key] = values[lone.key];
    delete values[lone.key];
  }

  const words = withoutGuesses(tokens);
  const isSetApart = tokens.some(({ passage }) => passage && passage.mark !== 'guess');
  const leftOver = tokens.filter(
    (token) => !used.has(token) && !isCommon(token.word) && !knowledge.knows(token),
  );
  const givesOthers = Object.keys(values).some((key) => key !== asked.key);
  const isRestated = guess?.skill === skill && guess.asking > 0.85;
  const isPartial =
    !(asked.key in values) ||
    (skill.quotesTexts ? leftOver.length > 0 || tokens.filter(({ passage }) => passage).length > 1 : isText);
  const isWhole =
    isText || (asked.kind === 'name' && words.length <= 4 && words.some(({ word }) => !isCommon(word)));
  if (
    isWhole &&
    isPartial &&
    !isSetApart &&
    !isRestated &&
    !(givesOthers && (asked.key in values || leftOver.length === 0))
  )
    values[asked.key] = asked.isList ? splitList(message) : message.trim();
  return Object.keys(values).length > 0 || isRestated
    ? { ...step, values: { ...step.values, ...values } }
    : undefined;
}

/** Reads a message as the last call over again, with whatever it changes: "in Celsius", "same for Oslo". */
export function readVariation(
  knowledge: Knowledge,
  request: Request,
  calls: readonly PastCall[],
): Step | undefined {
  const { tokens, guess } = request;
  for (const call of calls.toReversed()) {
    const skill = knowledge.skills.get(call.name);
    if (!skill) continue;
    const before = valuesOf(skill.slots, call.arguments);
    const { values, used } = fillArguments(skill, tokens);
    if (asksForOther(knowledge, request, skill, used)) continue;

    const isAskedAgain = guess?.skill === skill && guess.confidence > 0 && guess.asking >= 0.5;
    const isContinued = hasWord(tokens.slice(0, 4), CONTINUERS) || hasWord(tokens, wordSet('same instead'));
    const strays = tokens.filter(
      (token) =>
        !used.has(token) &&
        !token.passage &&
        !isCommon(token.word) &&
        !skill.frame.has(token.stem) &&
        !token.negated,
    );
    const changed = skill.slots.filter(({ key }) => key in values);
    const givesText = changed.some((slot) => isFreeForm(slot) && slot.required);
    const isWhole = skill.slots.every(({ key, required }) => !required || key in values);
    // A request that is complete in itself keeps nothing from the last, unless it says that it goes on.
    if (isAskedAgain && isWhole && !isContinued && !hasWord(tokens, REPEATERS)) return undefined;

    const isSetApart = tokens.some(({ passage }) => passage && passage.mark !== 'guess');
    const isTerse = strays.length <= (skill.quotesTexts ? 3 : 1);
    const isQuestion =
      QUESTION_WORDS.has(tokens[0]?.word ?? '') && !/^(about|if)$/.test(tokens[1]?.word ?? '');
    const changes = givesText
      ? isAskedAgain || isSetApart || (isContinued && isTerse && !isQuestion)
      : changed.length > 0 && (isAskedAgain || isTerse);
    const mayRepeat =
      skill.tool.definition.readOnly === true ||
      tokens.some(({ word }) => word === 'again' || word === 'retry');
    const repeats =
      mayRepeat &&
      changed.length === 0 &&
      !tokens.some((token) => token.negated && REPEATERS.has(token.word)) &&
      (hasWord(tokens, REPEATERS) || hasWord(tokens, RETRIES)) &&
      (strays.length <= 1 || isAskedAgain);
    // "Another order" is not the same order again.
    const needsNew =
      changed.length === 0 &&
      skill.slots.some(
        ({ labels, required }) =>
          required &&
          tokens.some(({ stem }, at) => labels.has(stem) && REPEATERS.has(tokens[at - 1]?.word ?? '')),
      );
    if (needsNew) return { skill, tokens, values: {} };
    if (changes || repeats) return { skill, tokens, values: { ...before, ...values } };
  }
  return undefined;
}
