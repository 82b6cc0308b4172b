import { type Slot, UNCLEAR, type Values } from './arguments/slots.js';
import type { Token } from './language/tokens.js';
import type { Skill } from './skill.js';

/** One call that a message asks for. */
export interface Step {
  skill: Skill;
  values: Values;
  tokens: readonly Token[];
  /** Of the guess that chose its tool, if one did. */
  confidence?: number;
  /** The step that must end first. Its result gives the values that this one lacks. */
  after?: Step;
}

type Filled = Pick<Step, 'skill' | 'values'>;

/** The required slots that the user said nothing of, which the conversation may fill. */
export const gapsIn = ({ skill, values }: Filled): Slot[] =>
  skill.slots.filter(({ key, required }) => required && values[key] === undefined);

export const unclearIn = ({ skill, values }: Filled): Slot[] =>
  skill.slots.filter(({ key }) => values[key] === UNCLEAR);

/** One unclear call of a tool holds back the others, so that the user's answer cannot be taken for theirs. */
export const isHeldBack = ({ skill }: Step, steps: readonly Step[]): boolean =>
  steps.some((step) => step.skill === skill && unclearIn(step).length > 0);

/** The slots to ask the user about. */
export const missingFrom = (step: Filled): Slot[] => [...unclearIn(step), ...gapsIn(step)];
