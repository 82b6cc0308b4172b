import type { AssistantMessage, Message, ToolCall, ToolMessage } from '../../models/message.js';
import { cutText, shortenJson } from '../../tools/shorten-json.js';
import type { CallOutcome, ToolCallRecord } from '../../tools/tool-call.js';
import { type CallEnd, recordOf, refused } from '../gate/call-end.js';

/**
 * One call and its one result. Until the call ends, the result is the one that would be true if the process
 * died now, so the turn can be stored at any moment.
 */
export interface Slot {
  record: ToolCallRecord;
  ran: boolean;
  /** The result as a model is sent it. */
  content: string;
  /** A call to one of the caller's own tools, which is not ours to run or list. */
  caller?: 'waiting' | 'answered';
  /** For such a call, the model's own JSON, in which a long number is still a number. */
  callerArguments?: string;
  /** It stands behind a call that awaits approval, and is not listed yet. `approved`: it has its own already. */
  held?: 'queued' | 'approved';
  /** Of a side effect whose arguments passed: a hash of them as its handler takes them. */
  fingerprint?: string;
  /** The handler's own values, for `render`. Not stored. */
  outcome?: CallOutcome;
}

export interface Round {
  message: AssistantMessage;
  slots: Slot[];
}

/** What has happened in a turn so far. */
export interface Progress {
  /** The user's message, and whatever a caller that holds the history put after it. */
  opening: Message[];
  rounds: Round[];
}

const MAX_NAME_CHARS = 200;
const UNFINISHED = refused(
  'interrupted',
  'The turn ended before this call gave a result. It changed nothing.',
);
const AWAITING = JSON.stringify({ status: 'awaiting_approval', note: 'It has not run.' });

export function openSlot(call: ToolCall, args: Record<string, unknown>, round: number): Slot {
  const name = cutText(call.name, MAX_NAME_CHARS);
  return unfinished({
    record: { id: call.id, name, round, arguments: args } as ToolCallRecord,
    ran: false,
    content: '',
  });
}

export function unfinished(slot: Slot): Slot {
  return settle(slot, UNFINISHED, Number.POSITIVE_INFINITY);
}

/** Gives a slot its result. With no `end` it awaits approval. */
export function settle(slot: Slot, end: CallEnd | undefined, maxChars: number): Slot {
  slot.record = recordOf(slot.record, end);
  slot.ran = end?.ran ?? false;
  slot.outcome = end?.outcome;
  slot.held = undefined;
  if (!end) slot.content = AWAITING;
  else if (end.json && end.json.text.length <= maxChars) slot.content = end.json.text;
  else slot.content = shortenJson(end.outcome.ok ? end.json?.value : { error: end.outcome.error }, maxChars);
  return slot;
}

export const awaitsApproval = (slot: Slot): boolean => slot.record.status === 'awaiting_approval';
export const isPending = (slot: Slot): boolean => awaitsApproval(slot) || slot.held !== undefined;
export const awaitsCaller = (slot: Slot): boolean => slot.caller === 'waiting';

export function slotsOf({ rounds }: Progress): Slot[] {
  return rounds.flatMap((round) => round.slots);
}

export function isWaiting({ rounds }: Progress): boolean {
  return rounds.at(-1)?.slots.some((slot) => awaitsApproval(slot) || awaitsCaller(slot)) ?? false;
}

/** The turn as messages. `live` adds each call's outcome, which cannot be stored. */
export function messagesOf({ opening, rounds }: Progress, { live }: { live: boolean }): Message[] {
  const results = ({ message, slots }: Round) =>
    slots.map(
      (slot, index): ToolMessage => ({
        role: 'tool',
        callId: slot.record.id,
        name: message.calls[index]?.name ?? slot.record.name,
        content: slot.content,
        outcome: live && !slot.caller ? outcomeOf(slot) : undefined,
      }),
    );
  return [...opening, ...rounds.flatMap((round) => [round.message, ...results(round)])];
}

/** After a restart only the record is left of a call's outcome. */
export function outcomeOf({ outcome, record }: Slot): CallOutcome {
  if (outcome) return outcome;
  return record.error
    ? { ok: false, error: record.error }
    : { ok: true, args: record.arguments, result: record.result };
}
