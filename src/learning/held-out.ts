import { createHash } from 'node:crypto';
import type { Observation } from './evidence.js';
import { areSameCalls, type Call, type Dialogue, type LabelledConversation } from './example.js';
import { fairTurns } from './fair-share.js';
import type { LearnedModel } from './model.js';

export const HELD_OUT_SHARE = 0.15;
export const MAX_HELD_OUT_TURNS = 2500;

export interface HeldOutTurn {
  dialogue: Dialogue;
  label: readonly Call[];
  weight: number;
  wentOn?: true;
  at: number;
}

/** By the id alone, so that no version trains on a conversation that a later one is tested on. */
export function isHeldOut({ id }: Pick<LabelledConversation, 'id'>): boolean {
  return createHash('sha256').update(id).digest().readUInt32BE() < HELD_OUT_SHARE * 2 ** 32;
}

/** The newest turns that training does not see, oldest first. */
export function heldOutTurns(conversations: readonly LabelledConversation[]): HeldOutTurn[] {
  const heldOut = new Set(conversations.filter(isHeldOut));
  const others = conversations.filter((one) => !heldOut.has(one));
  return fairTurns([...heldOut], MAX_HELD_OUT_TURNS, 0, others)
    .map(({ dialogue, label, weight, wentOn, at }) => ({ dialogue, label, weight, wentOn, at }))
    .reverse();
}

export function observe(model: LearnedModel, heldOut: readonly HeldOutTurn[]): Observation[] {
  return heldOut.map(({ dialogue, label, weight, wentOn }) => {
    const { calls, probability } = model.guess(dialogue);
    return {
      weight,
      wanted: label.map((call) => call.name),
      wentOn,
      learned: { tools: calls.map((call) => call.name), probability, agreed: areSameCalls(calls, label) },
    };
  });
}
