import { borrow, ORIGINAL } from './carry-over.js';
import { isCommon, PREPOSITIONS, PRONOUNS, wordSet } from './language/english.js';
import { hasWord } from './language/tokens.js';
import { gapsIn, type Step } from './step.js';

const SEQUENCE = wordSet('then after afterwards once');
const OUTCOME = wordSet('new result results output rewritten updated final whatever');
const QUANTIFIERS = wordSet('each any none all both');
const STAND_INS = wordSet('one version');

/** Ties the requests of one message together: which wait for another's result, and which share a value. */
export function linkSteps(steps: readonly Step[]): void {
  steps.forEach((step, at) => {
    const previous = steps[at - 1];
    if (!previous) return;
    if (step.skill !== previous.skill) link(previous, step);
    else
      [previous.values, step.values] = [
        { ...step.values, ...previous.values },
        { ...previous.values, ...step.values },
      ];
  });
}

function link(previous: Step, step: Step): void {
  const wantsOriginal = hasWord(step.tokens, ORIGINAL) || hasWord(previous.tokens, ORIGINAL);
  const wantsResult = !wantsOriginal && (hasWord(step.tokens, SEQUENCE) || namesOutcome(step));
  const isPointedAt = wantsResult || wantsOriginal || pointsBack(step);

  // The text often comes last: "rewrite it and score the new one: ...".
  for (const slot of previous.after ? [] : gapsIn(previous)) {
    const value = borrow(slot, step, isPointedAt || pointsBack(previous));
    if (value === undefined) continue;
    previous.values[slot.key] = value;
    if (wantsResult && slot.kind === 'text')
      step.values = Object.fromEntries(Object.entries(step.values).filter(([, given]) => given !== value));
  }

  if (isPointedAt && !wantsOriginal) {
    const changesThings = [previous, step].some(({ skill }) => !skill.tool.definition.readOnly);
    if (gapsIn(step).length > 0 || (wantsResult && changesThings)) step.after = previous;
    return;
  }
  for (const slot of gapsIn(step)) {
    const value = borrow(slot, previous, isPointedAt);
    if (value !== undefined) step.values[slot.key] = value;
  }
}

/** "The new one", "the polished bio". */
export const namesOutcome = ({ tokens }: Step): boolean =>
  tokens.some(({ word }, at) => {
    const isDescribed = word.endsWith('ed') || STAND_INS.has(tokens[at + 1]?.word ?? '');
    return OUTCOME.has(word) || (tokens[at - 1]?.word === 'the' && isDescribed);
  });

/** "Check it", but not "check this: ...", which points ahead, nor "for this customer". */
export const pointsBack = ({ tokens }: Step): boolean =>
  hasWord(tokens, QUANTIFIERS) ||
  tokens.some(({ word }, at) => {
    const next = tokens[at + 1];
    const leadsNoun =
      next?.gap === '' && !isCommon(next.word) && PREPOSITIONS.has(tokens[at - 1]?.word ?? '');
    return PRONOUNS.has(word) && !next?.passage && !leadsNoun;
  });
