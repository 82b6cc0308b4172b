import { borrow, ORIGINAL } from './carry-over.js';
import { PRONOUNS, wordSet } from './language/english.js';
import { hasWord } from './language/tokens.js';
import { missingFrom, type Step } from './step.js';

const SEQUENCE = wordSet('then after afterwards once');
const EACH = wordSet('each any none all both');
const OUTCOME = wordSet('new result results output rewritten updated final whatever');

/** Ties the requests of one message together: which wait for another's result, and which share a value. */
export function linkSteps(steps: readonly Step[]): void {
  steps.forEach((step, at) => {
    const previous = steps[at - 1];
    if (!previous) return;
    if (step.skill === previous.skill) {
      step.values = { ...previous.values, ...step.values };
      previous.values = { ...step.values, ...previous.values };
      return;
    }
    const wantsOriginal = hasWord(step.tokens, ORIGINAL) || hasWord(previous.tokens, ORIGINAL);
    const wantsResult = !wantsOriginal && (hasWord(step.tokens, SEQUENCE) || namesOutcome(step));
    const isPointedAt = wantsResult || wantsOriginal || pointsBack(step);

    // The text often comes last: "rewrite it and score the new one: ...".
    for (const slot of missingFrom(previous)) {
      const value = previous.after ? undefined : borrow(slot, step, isPointedAt || pointsBack(previous));
      if (value === undefined) continue;
      previous.values[slot.key] = value;
      if (wantsResult && slot.kind === 'text')
        step.values = Object.fromEntries(Object.entries(step.values).filter(([, given]) => given !== value));
    }
    if (!isPointedAt || wantsOriginal) {
      for (const slot of missingFrom(step)) {
        const value = borrow(slot, previous, isPointedAt);
        if (value !== undefined) step.values[slot.key] = value;
      }
    }
    const changesThings = [previous, step].some(({ skill }) => !skill.tool.definition.readOnly);
    if (missingFrom(step).length > 0 ? isPointedAt && !wantsOriginal : wantsResult && changesThings)
      step.after = previous;
  });
}

/** "The new one", "the polished one". */
export const namesOutcome = ({ tokens }: Step): boolean =>
  tokens.some(
    ({ word }, at) =>
      OUTCOME.has(word) ||
      (tokens[at - 1]?.word === 'the' &&
        (word.endsWith('ed') || /^(one|version)$/.test(tokens[at + 1]?.word ?? ''))),
  );

/** "Check it", but not "check this: ...", which points ahead. */
export const pointsBack = ({ tokens }: Step): boolean =>
  tokens.some(({ word }, at) => PRONOUNS.has(word) && !tokens[at + 1]?.passage) || hasWord(tokens, EACH);
