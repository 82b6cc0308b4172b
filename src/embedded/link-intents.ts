import { borrow, ORIGINAL } from './carry-over.js';
import { gapsIn, type Intent } from './intent.js';
import { PRONOUNS, wordSet } from './language/english.js';
import { hasWord } from './language/tokens.js';

const SEQUENCE = wordSet('then after afterwards once');
const OUTCOME = wordSet('new result results output rewritten updated final whatever');
const QUANTIFIERS = wordSet('each any none all both');
const STAND_INS = wordSet('one version');

/** Ties the requests of one message together: which wait for another's result, and which share a value. */
export function linkIntents(intents: readonly Intent[]): void {
  intents.forEach((intent, at) => {
    const previous = intents[at - 1];
    if (previous && intent.skill !== previous.skill) link(previous, intent);
  });
}

function link(previous: Intent, intent: Intent): void {
  const wantsOriginal = hasWord(intent.tokens, ORIGINAL) || hasWord(previous.tokens, ORIGINAL);
  const wantsResult = !wantsOriginal && (hasWord(intent.tokens, SEQUENCE) || namesOutcome(intent));
  const isPointedAt = wantsResult || wantsOriginal || pointsBack(intent);

  // The text often comes last: "rewrite it and score the new one: ...".
  for (const slot of previous.after ? [] : gapsIn(previous)) {
    const value = borrow(slot, intent, isPointedAt || pointsBack(previous));
    if (value === undefined) continue;
    previous.values[slot.key] = value;
    if (wantsResult && slot.kind === 'text')
      intent.values = Object.fromEntries(
        Object.entries(intent.values).filter(([, given]) => given !== value),
      );
  }

  if (isPointedAt && !wantsOriginal) {
    const changesThings = [previous, intent].some(({ skill }) => !skill.tool.definition.readOnly);
    if (gapsIn(intent).length > 0 || (wantsResult && changesThings)) intent.after = previous;
    return;
  }
  for (const slot of gapsIn(intent)) {
    const value = borrow(slot, previous, isPointedAt);
    if (value !== undefined) intent.values[slot.key] = value;
  }
}

/** "The new one", "the polished bio". */
export const namesOutcome = ({ tokens }: Intent): boolean =>
  tokens.some(({ word }, at) => {
    const isDescribed = word.endsWith('ed') || STAND_INS.has(tokens[at + 1]?.word ?? '');
    return OUTCOME.has(word) || (tokens[at - 1]?.word === 'the' && isDescribed);
  });

/** "Check it", but not "check this: ...", which points ahead. */
export const pointsBack = ({ tokens }: Intent): boolean =>
  tokens.some(({ word }, at) => QUANTIFIERS.has(word) || (PRONOUNS.has(word) && !tokens[at + 1]?.passage));
