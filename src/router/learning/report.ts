import type { Settings } from '../../config.js';
import type { Evidence, Observation } from '../../learning/evidence.js';
import { isEligible, lowerBound, thresholdsOf } from '../../learning/trust.js';
import type { Guessed } from '../../store/store.js';
import { DAY_MS, isoOf } from '../../store/time.js';
import type { RegisteredTool } from '../../tools/registry.js';
import type { Services } from '../services.js';
import { mayPrefetch, mayTake } from './guesses.js';
import type { Use } from './learner.js';
import { type LastTraining, lastTrainingOf } from './schedule.js';

/** Why a use cannot take a tool's turns. */
export const OBSTACLES = [
  'not_read_only',
  'needs_approval',
  'needs_model',
  'no_render',
  'tool_changed',
  'too_little_evidence',
] as const;

export type Obstacle = (typeof OBSTACLES)[number];

/** Of the learner's guesses with the model, on turns that training did not see. */
export interface Agreement {
  agreed: number;
  total: number;
  share: number | null;
  lowerBound: number | null;
}

export interface Saving {
  modelCalls: number;
  /** Null when the price of a call is unknown. */
  usd: number | null;
}

interface UseFigures {
  /** Of the turns that it could take. */
  share: number;
  /** On those turns. */
  agreement: Agreement;
  obstacle: Obstacle | null;
}

export interface Figures {
  examples: number;
  agreement: Agreement;
  fastPath: UseFigures;
  prefetch: UseFigures;
  /** In the last `days`. */
  saved: Saving;
  /** Per 1,000 of the assistant's turns, with both uses on. */
  savable: Saving;
}

interface UseState {
  setting: string;
  withdrawn: boolean;
  /** The least probability of a guess. Null while it stays out. */
  threshold: number | null;
}

export interface LearningReport {
  mode: Settings['LEARNING'];
  version: number | null;
  /** ISO 8601, as every time here. */
  trainedAt: string | null;
  isTraining: boolean;
  lastTraining: (Pick<LastTraining, 'outcome' | 'durationMs'> & { at: string }) | null;
  lastFailure: { at: string; message: string } | null;
  turns: LastTraining['turns'] & { heldOut: number; sinceTraining: number };
  requiredAgreement: number;
  fastPath: UseState;
  prefetch: UseState;
  days: number;
  costPerModelCallUsd: number | null;
  total: Figures;
  tools: (Figures & { tool: string })[];
}

const DAYS = 30;
/** A turn with a call costs two model calls. The fast path saves both, and prefetch the first. */
const CALLS_SAVED = { fastPath: 2, prefetch: 1 };

const weightOf = (evidence: Evidence) => evidence.reduce((sum, { weight }) => sum + weight, 0);

/** What `GET /learning`, the command and the console show. */
export async function reportLearning({ learner, store, settings, tools }: Services): Promise<LearningReport> {
  const state = await learner.sync();
  const savings = await store.savings({ since: Date.now() - DAYS * DAY_MS });
  const isTraining = await learner.isTraining();
  const catalogue = tools.current();
  const { registry } = catalogue;
  const learned = learner.current(catalogue);
  const result = learned && learner.result;
  const evidence = learned?.evidence ?? [];
  const may = {
    fastPath: (name: string) => mayTake(registry.get(name)),
    prefetch: (name: string) => mayPrefetch(registry.get(name)),
  };
  const agreement = settings.FAST_PATH_AGREEMENT;
  const thresholds = thresholdsOf(evidence, { agreement, mayTake: may.fastPath, mayPrefetch: may.prefetch });
  const takes = (use: Use, { learned }: Observation) =>
    learned.probability >= thresholds[use] && isEligible(learned, may[use]);
  const { costPerCallUsd } = savings;
  const savingOf = (calls: number): Saving => ({
    modelCalls: Math.round(calls),
    usd: costPerCallUsd && Number((calls * costPerCallUsd).toPrecision(4)),
  });
  const allWeight = weightOf(evidence) || 1;

  /** Of one tool, or of all turns. */
  function figuresOf(tool: RegisteredTool | undefined, examples: number, guessed?: Guessed): Figures {
    const guesses = tool ? evidence.filter(({ learned }) => learned.tools.includes(tool.name)) : evidence;
    const wanted = tool ? evidence.filter(({ wanted }) => wanted.includes(tool.name)) : evidence;
    const useOf = (use: Use): UseFigures => {
      const share = weightOf(wanted.filter((one) => takes(use, one))) / (weightOf(wanted) || 1);
      const lack = tool && hasChanged(tool) ? 'tool_changed' : share > 0 ? null : 'too_little_evidence';
      const obstacle = (tool && obstacleOf(tool, use)) ?? lack;
      const taken = guesses.filter((one) => takes(use, one));
      return { share: obstacle ? 0 : share, agreement: agreementOf(taken), obstacle };
    };
    let savable = 0;
    for (const one of guesses) {
      const use = (['fastPath', 'prefetch'] as const).find((use) => takes(use, one));
      const isOurs = !tool || one.learned.tools[0] === tool.name;
      if (use && isOurs && one.learned.agreed) savable += one.weight * CALLS_SAVED[use];
    }
    const { taken = 0, prefetched = 0 } = guessed ?? {};
    return {
      examples,
      agreement: agreementOf(guesses),
      fastPath: useOf('fastPath'),
      prefetch: useOf('prefetch'),
      saved: savingOf(taken * CALLS_SAVED.fastPath + prefetched * CALLS_SAVED.prefetch),
      savable: savingOf((1000 * savable) / allWeight),
    };
  }
  const hasChanged = ({ name }: RegisteredTool) =>
    result !== undefined &&
    Object.hasOwn(result.fingerprints, name) &&
    result.fingerprints[name] !== catalogue.fingerprintOf(name);
  const counts = new Map(Object.entries(result?.examples ?? {}));
  const perTool = [...registry.values()].map((tool) => {
    const examples = hasChanged(tool) ? 0 : (counts.get(tool.name) ?? 0);
    return { tool: tool.name, ...figuresOf(tool, examples, savings.byTool.get(tool.name)) };
  });
  const examples = perTool.reduce((sum, { examples }) => sum + examples, counts.get('') ?? 0);

  const stateOf = (use: Use, setting: string): UseState => ({
    setting,
    withdrawn: learner.isWithdrawn(use),
    threshold: Number.isFinite(thresholds[use]) ? thresholds[use] : null,
  });
  const last = lastTrainingOf(state);
  const { failure } = learner;
  return {
    mode: settings.LEARNING,
    version: result?.version ?? null,
    trainedAt: result ? isoOf(result.trainedAt) : null,
    isTraining,
    lastTraining: last ? { at: isoOf(last.at), outcome: last.outcome, durationMs: last.durationMs } : null,
    lastFailure: failure && state.failures > 0 ? { at: isoOf(failure.at), message: failure.message } : null,
    turns: {
      stored: 0,
      labelled: 0,
      ...last?.turns,
      heldOut: evidence.length,
      sinceTraining: state.newTurns,
    },
    requiredAgreement: agreement,
    fastPath: stateOf('fastPath', settings.FAST_PATH),
    prefetch: stateOf('prefetch', settings.PREFETCH),
    days: DAYS,
    costPerModelCallUsd: costPerCallUsd,
    total: figuresOf(undefined, examples, savings),
    tools: perTool,
  };
}

function obstacleOf(tool: RegisteredTool, use: Use): Obstacle | undefined {
  const { readOnly, needsApproval } = tool.definition;
  if (!mayPrefetch(tool))
    return !readOnly ? 'not_read_only' : needsApproval ? 'needs_approval' : 'needs_model';
  return use === 'fastPath' && !mayTake(tool) ? 'no_render' : undefined;
}

function agreementOf(evidence: Evidence): Agreement {
  const [agreed, total] = [evidence.filter(({ learned }) => learned.agreed).length, evidence.length];
  return total > 0
    ? { agreed, total, share: agreed / total, lowerBound: lowerBound(agreed, total) }
    : { agreed, total, share: null, lowerBound: null };
}
