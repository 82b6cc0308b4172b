import type { LearningState } from '../../store/learning/learning-store.js';
import { HOUR_MS, MINUTE_MS } from '../../store/time.js';

// When a training is due. All instances decide from the same stored state.

/** How the last training that finished went. It is a storage format. */
export interface LastTraining {
  /** When it ended, in epoch milliseconds. */
  at: number;
  durationMs: number;
  /** `kept`: the model in use did better than the new one. `empty`: there was nothing to learn from. */
  outcome: 'replaced' | 'kept' | 'empty';
  /** The labelled turns that it found in the history, and in files. */
  turns: { stored: number; labelled: number };
  /** Hashes of `learnFrom` and of the tools. */
  sources: string;
  tools: string;
}

export const lastTrainingOf = ({ lastTraining }: LearningState): LastTraining | undefined =>
  lastTraining ? JSON.parse(lastTraining) : undefined;

export const FIRST_TURNS = 100;
export const MAX_STORED_TURNS = 12_000;
const EARLY_TURNS = 2000;
const GROWTH = 0.5;
const STALE_MS = 6 * HOUR_MS;
const STALE_TURNS = 20;
const LONGEST_REST_MS = 30 * MINUTE_MS;
const FIRST_RETRY_MS = 10_000;
const LONGEST_RETRY_MS = 6 * HOUR_MS;
/** After a training this short, an erasure waits for no rest. */
const QUICK_MS = 5000;

export interface Circumstances {
  now: number;
  isAuto: boolean;
  /** Erasures have stopped coming, or have been waited for long enough. */
  erasuresSettled: boolean;
  /** `learnFrom` or the tools differ from the last training's, or its result cannot be read. */
  isOutdated: boolean;
  /** This process has had time to spare of late. */
  isQuiet: boolean;
}

/** Whether the result may hold something of a conversation that has been erased. */
export function owesErasure(state: LearningState): boolean {
  const outcome = lastTrainingOf(state)?.outcome ?? 'empty';
  return outcome !== 'empty' && state.erasures > state.forgotten;
}

export function isDue(state: LearningState, { now, isAuto, ...given }: Circumstances): boolean {
  const { failures, triedAt, newTurns, withdrawnAt } = state;
  const retryMs = Math.min(FIRST_RETRY_MS * 4 ** (failures - 1), LONGEST_RETRY_MS);
  if (failures > 0 && now - triedAt < retryMs) return false;

  const last = lastTrainingOf(state);
  const { at = 0, durationMs = 0, turns = { stored: 0, labelled: 0 } } = last ?? {};
  const hasRested = (ms: number) => now - at >= Math.min(ms, LONGEST_REST_MS);
  if (owesErasure(state) && given.erasuresSettled && hasRested(10 * (durationMs - QUICK_MS))) return true;
  if (!isAuto) return false;
  if (given.isOutdated) return hasRested(durationMs);

  const known = turns.stored + turns.labelled;
  const isWanted =
    newTurns >= Math.max(FIRST_TURNS, GROWTH * turns.stored) ||
    (known > 0 && newTurns >= STALE_TURNS && now - at >= STALE_MS) ||
    (newTurns >= STALE_TURNS && Math.max(withdrawnAt.fastPath, withdrawnAt.prefetch) > triedAt);
  if (!isWanted) return false;

  // The first trainings are short and worth the most, so spare time goes to them.
  const isGrowing = known <= EARLY_TURNS && newTurns >= GROWTH * turns.stored;
  if (isGrowing && given.isQuiet) return hasRested(durationMs);
  // Otherwise they get about a hundredth of one core.
  const growth = Math.min(known + newTurns, MAX_STORED_TURNS) / Math.max(known, FIRST_TURNS);
  return hasRested(100 * durationMs * Math.max(1, growth));
}
