import type { Slot, Values } from './arguments/slots.js';
import type { Token } from './language/tokens.js';
import type { Skill } from './skill.js';

/** One call that a message asks for. */
export interface Step {
  skill: Skill;
  values: Values;
  tokens: readonly Token[];
  /** The step that must end first. Its result gives the values that this one lacks. */
  after?: Step;
}

export const missingFrom = ({ skill, values }: Pick<Step, 'skill' | 'values'>): Slot[] =>
  skill.slots.filter(({ key, required }) => required && values[key] === undefined);
