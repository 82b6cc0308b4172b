import type { ModelAttempt } from '../../models/model.js';
import type { ToolCallRecord } from '../../tools/tool-call.js';
import type { ServedBy, TurnView } from '../answer.js';

/** Why a model was asked: for a round of the turn, or from inside the tool call `callId`. */
export interface ModelPurpose {
  rung?: ServedBy;
  round?: number;
  /** The names of the tools that the model could choose from. */
  offered?: readonly string[];
  callId?: string;
  /** For work that is neither. */
  purpose?: 'summary';
}

/** `startMs` counts from the start of the turn. */
export type TraceStep = { startMs: number; durationMs: number } & (
  | ({ type: 'model'; model: string } & ModelPurpose & Partial<Omit<ModelAttempt, 'startedAt'>>)
  | { type: 'tool'; id: string; name: string; ran: boolean }
);

type ToolStep = Extract<TraceStep, { type: 'tool' }>;

export interface Trace extends TurnView {
  userId: string;
  /** In order of their start. A tool step without a `status` was started early for a reply that was dropped. */
  steps: (Exclude<TraceStep, ToolStep> | (ToolStep & Partial<ToolCallRecord>))[];
}

/** Steps are stored without arguments and results, which the view holds already. */
export function joinTrace(view: TurnView, userId: string, steps: readonly TraceStep[]): Trace {
  const records = new Map(view.toolCalls.map((record) => [record.id, record]));
  const joined = steps.map((step) => (step.type === 'tool' ? { ...step, ...records.get(step.id) } : step));
  return { ...view, userId, steps: joined.toSorted((a, b) => a.startMs - b.startMs) };
}
