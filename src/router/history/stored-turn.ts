import type { Message } from '../../models/message.js';
import type { CallFact, StoredTurn, TurnFact } from '../../store/store.js';
import type { JsonSchema } from '../../tools/schema-types.js';
import type { Answer, TurnView } from '../answer.js';
import type { TraceStep } from '../observe/trace.js';
import { messagesOf, type Progress, slotsOf } from './progress.js';
import { estimateTokens } from './tokens.js';
import type { PastTurn } from './window.js';

// The JSON written here is a storage format: later releases must go on reading it.

/** What a turn that is not completed needs in order to be resumed or closed. */
export interface Continuation {
  progress: Progress;
  responseSchema?: JsonSchema;
  parallelToolCalls?: boolean;
  /** The counts of a `running` turn, for whoever closes it after a crash. */
  facts?: { turnFact: TurnFact; callFacts: CallFact[] };
}

/** Where a turn's window began, under which `MAX_HISTORY_TOKENS`. */
export interface WindowMark {
  start: number;
  maxTokens: number;
}

interface Transcript {
  /** Always valid: each call has one result, and an assistant's text comes last. */
  messages: Message[];
  continuation?: Continuation;
  window?: WindowMark;
}

export type TurnIdentity = Pick<
  StoredTurn,
  'turnId' | 'conversationId' | 'userId' | 'position' | 'createdAt'
>;

export interface TurnContents {
  view: TurnView;
  messages: Message[];
  continuation?: Continuation;
  window?: WindowMark;
  steps: readonly TraceStep[];
}

export function encodeTurn(
  identity: TurnIdentity,
  version: Pick<StoredTurn, 'revision' | 'state'>,
  { view, messages, continuation, window, steps }: TurnContents,
): StoredTurn {
  const transcript: Transcript = {
    messages,
    continuation: continuation && withoutOutcomes(continuation),
    window,
  };
  return {
    tokens: estimateTokens(messages),
    ...identity,
    ...version,
    view: JSON.stringify(view),
    transcript: JSON.stringify(transcript),
    trace: JSON.stringify({ steps }),
  };
}

function withoutOutcomes(continuation: Continuation): Continuation {
  const rounds = continuation.progress.rounds.map(({ message, slots }) => ({
    message,
    slots: slots.map(({ outcome: _live, ...stored }) => stored),
  }));
  return { ...continuation, progress: { ...continuation.progress, rounds } };
}

export function decodeTurn({ view, transcript, trace }: StoredTurn): TurnContents {
  return {
    view: JSON.parse(view),
    ...(JSON.parse(transcript) as Transcript),
    steps: JSON.parse(trace).steps,
  };
}

/** Where the next turn's window goes on from. Under another limit it is worked out afresh. */
export function windowStartOf({ transcript }: StoredTurn, maxTokens: number): number | undefined {
  const { window } = JSON.parse(transcript) as Transcript;
  return window?.maxTokens === maxTokens ? window.start : undefined;
}

/** `turns` are those just before `position`. */
export function pastTurnsOf(
  turns: readonly Pick<StoredTurn, 'tokens' | 'transcript'>[],
  position: number,
): PastTurn[] {
  return turns.map(({ tokens, transcript }, index) => {
    const { messages, window } = JSON.parse(transcript) as Transcript;
    // Release 0.1.0, which wrote no mark, counted reasoning as text.
    return {
      position: position - turns.length + index,
      tokens: window ? tokens : estimateTokens(messages),
      messages,
    };
  });
}

export function transcriptOf(progress: Progress, closing: Message): Message[] {
  return [...messagesOf(progress, { live: false }), closing];
}

export function callsOf(progress: Progress): Pick<Answer, 'toolsCalled' | 'toolCalls'> {
  const ours = slotsOf(progress).filter((slot) => !slot.caller && !slot.held);
  return {
    toolsCalled: ours.filter((slot) => slot.ran).map((slot) => slot.record.name),
    toolCalls: ours.map((slot) => slot.record),
  };
}
