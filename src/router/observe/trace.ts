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
  /** The assistant's function that asked. */
  hook?: HookName;
}

/** The hooks, and the assistant's other functions that a turn waits for. */
export const HOOK_NAMES = [
  'onMessage',
  'beforeModel',
  'beforeTool',
  'afterTool',
  'onToolError',
  'onReply',
  'instructions',
  'enabled',
  'forModel',
] as const;

export type HookName = (typeof HOOK_NAMES)[number];

/** A hook that changed, refused or failed. It names what changed, and holds neither value: one may be a secret. */
export interface HookStep {
  type: 'hook';
  hook: HookName;
  /** Its place in the assistant's list of hooks, from 0. */
  index?: number;
  round?: number;
  callId?: string;
  tool?: string;
  outcome: 'changed' | 'refused' | 'failed';
  /** Such as `message` or `arguments.email`. */
  changed?: string[];
  /** The reason of a denial, the model that was picked, or the tools that were withheld. */
  detail?: string;
}

/** `startMs` counts from the start of the turn. */
export type TraceStep = { startMs: number; durationMs: number } & (
  | ({ type: 'model'; model: string } & ModelPurpose & Partial<Omit<ModelAttempt, 'startedAt'>>)
  | { type: 'tool'; id: string; name: string; ran: boolean }
  | HookStep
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
