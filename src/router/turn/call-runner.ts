import { isDeepStrictEqual } from 'node:util';
import type { ToolCall } from '../../models/message.js';
import { isRecord, tryParseJson } from '../../tools/json.js';
import { mendValue } from '../../tools/mend-value.js';
import { CUT_OFF, type ParsedArguments, parseArguments } from '../../tools/parse-arguments.js';
import type { RegisteredTool } from '../../tools/registry.js';
import { legalCallName } from '../../tools/tool-call.js';
import { Deadline } from '../deadline.js';
import { type CallEnd, refused, settleCall, UNKNOWN_OUTCOME } from '../gate/call-end.js';
import { type GateCall, passGate } from '../gate/gate.js';
import { awaitsCaller, openSlot, type Slot, settle, slotsOf, unfinished } from '../history/progress.js';
import type { Served } from '../ladder.js';
import { effectOf, type Job, runInOrder } from './call-order.js';
import type { Journal } from './journal.js';
import type { Turn } from './turn.js';

const MAX_CALLS_PER_ROUND = 32;
const TOO_MANY = refused(
  'rate_limited',
  `At most ${MAX_CALLS_PER_ROUND} calls run in one round. This one did not.`,
);
const DENIED = refused('denied', 'The user did not approve this call, so it did not run.');
const NOT_REPEATED = refused(
  'interrupted',
  `The same call was started earlier and was not repeated. ${UNKNOWN_OUTCOME}`,
);

const DUPLICATE = refused(
  'duplicate',
  'The same call stands earlier in this reply, so this one did not run. If it is meant to happen twice, ask for it again.',
);
const SKIPPED = refused(
  'denied',
  'The user did not approve a call ahead of this one, so this one did not run.',
);

type Pass = Pick<GateCall, 'arguments' | 'approval' | 'signal' | 'held' | 'onStart'>;

const idle = async () => {};
const isSameCall = (a: Slot, b: Slot) =>
  a.record.name === b.record.name && isDeepStrictEqual(a.record.arguments, b.record.arguments);

/** Takes a turn's calls through the gate, in their order, and gives each its one result. */
export class CallRunner {
  readonly #turn: Turn;
  readonly #journal: Journal;
  readonly #early = new Map<string, { call: ToolCall; slot: Slot; stop: Deadline; done: Promise<void> }>();
  readonly #dropped: Promise<void>[] = [];
  /** The reply that is streaming has asked for a write, which later reads must follow. */
  #writeAsked = false;

  constructor(turn: Turn, journal: Journal) {
    this.#turn = turn;
    this.#journal = journal;
  }

  /** Starts a `readOnly` call while the rest of the reply is still streaming. */
  startEarly(call: ToolCall): void {
    const { opened, deadline, services } = this.#turn;
    const tool = this.#ownTool(call.name)?.definition;
    this.#writeAsked ||= effectOf(tool) === 'write';
    if (
      this.#writeAsked ||
      !tool?.readOnly ||
      tool.needsApproval ||
      opened.request.parallelToolCalls === false
    )
      return;
    if (this.#early.size >= MAX_CALLS_PER_ROUND || this.#early.has(call.id)) return;
    const { slot, parsed } = this.#open(call);
    const stop = new Deadline(services.settings.TURN_TIMEOUT_MS, deadline.signal);
    const done = this.#pass(slot, { arguments: parsed, signal: stop.signal }).finally(() => stop.clear());
    this.#early.set(call.id, { call: { ...call }, slot, stop, done });
  }

  /** Stops the early calls of a reply that came to nothing. */
  dropEarly(): void {
    for (const { stop, done } of this.#early.values()) {
      stop.abort();
      this.#dropped.push(done);
    }
    this.#early.clear();
    this.#writeAsked = false;
  }

  /** Resolves when no call is running. */
  async drain(): Promise<void> {
    this.dropEarly();
    await Promise.allSettled(this.#dropped);
  }

  runRound({ message, servedBy }: Served): Promise<void> {
    const approval = servedBy === 'local' ? 'guessed' : undefined;
    const jobs: Job[] = [];
    for (const call of message.calls)
      jobs.push(this.#adoptEarly(call, jobs) ?? this.#plan(call, jobs, approval));
    this.dropEarly();
    // Providers refuse a history that replays broken JSON or an illegal name.
    const calls = message.calls.map(({ id, name, opaque }, index) => ({
      id,
      name: legalCallName(name),
      arguments: JSON.stringify(jobs[index]?.slot.record.arguments),
      opaque,
    }));
    this.#turn.progress.rounds.push({ message: { ...message, calls }, slots: jobs.map(({ slot }) => slot) });
    return this.#runAll(jobs);
  }

  /** Applies a resumed turn's approvals, and the results of the caller's own tools. */
  resume(): Promise<void> {
    const { progress, opened, caller } = this.#turn;
    const slots = progress.rounds.at(-1)?.slots ?? [];
    let afterDenial = false;
    const jobs = slots.map((slot): Job => {
      const { id, name, arguments: value, error } = slot.record;
      const result = awaitsCaller(slot) && caller?.results?.find(({ callId }) => callId === id);
      if (result) Object.assign(slot, { caller: 'answered', content: result.content });
      const effect = effectOf(this.#ownTool(name)?.definition);
      const decision = opened.request.approvals?.find(({ toolCallId }) => toolCallId === id);
      const approved = decision?.approved ?? (slot.held === 'approved' || undefined);
      afterDenial ||= approved === false || error?.code === 'denied';

      if (approved === undefined && !slot.held) return { slot, effect, run: idle };
      unfinished(slot);
      if (approved === false) return this.#refusal(slot, DENIED);
      // The model asked for it in the belief that the denied call would run.
      if (!approved && afterDenial && effect !== 'read') return this.#refusal(slot, SKIPPED);
      return this.#gated(slot, { ok: true, value }, approved && 'granted');
    });
    return this.#runAll(jobs);
  }

  #ownTool(name: string): RegisteredTool | undefined {
    return this.#turn.offer.isCallers(name) ? undefined : this.#turn.findTool(name);
  }

  #open(call: ToolCall): { slot: Slot; parsed: ParsedArguments } {
    const parsed: ParsedArguments = call.cutOff
      ? { ok: false, problem: CUT_OFF }
      : parseArguments(call.arguments);
    const schema = this.#ownTool(call.name)?.parameters;
    const given = parsed.ok ? parsed.value : {};
    const args = schema ? (mendValue(given, schema.json) as typeof given) : given;
    return { slot: openSlot(call, args, this.#turn.round), parsed };
  }

  #adoptEarly(call: ToolCall, ahead: readonly Job[]): Job | undefined {
    const early = this.#early.get(call.id);
    if (!early || call.cutOff || early.call.name !== call.name) return undefined;
    if (early.call.arguments.trim() !== call.arguments.trim()) return undefined;
    if (ahead.some(({ effect }) => effect === 'write')) return undefined;
    this.#early.delete(call.id);
    return { slot: early.slot, effect: 'read', run: () => early.done };
  }

  #plan(call: ToolCall, ahead: readonly Job[], approval: GateCall['approval']): Job {
    const { slot, parsed } = this.#open(call);
    if (ahead.length >= MAX_CALLS_PER_ROUND) return this.#refusal(slot, TOO_MANY);
    if (this.#turn.offer.isCallers(call.name)) {
      if (!parsed.ok) return this.#refusal(slot, refused('invalid_arguments', parsed.problem));
      slot.caller = 'waiting';
      if (isRecord(tryParseJson(call.arguments))) slot.callerArguments = call.arguments;
      return { slot, effect: 'read', run: idle };
    }
    const job = this.#gated(slot, parsed, approval);
    if (job.effect === 'read') return job;
    if (ahead.some((other) => other.effect !== 'read' && isSameCall(other.slot, slot)))
      return this.#refusal(slot, DUPLICATE);
    return this.#repeatsUnknownOutcome(slot) ? this.#refusal(slot, NOT_REPEATED) : job;
  }

  /** A payment that timed out may have gone through, however sure the model is that it should try again. */
  #repeatsUnknownOutcome(slot: Slot): boolean {
    return slotsOf(this.#turn.progress).some((other) => {
      const code = other.record.error?.code;
      return other.ran && (code === 'timeout' || code === 'interrupted') && isSameCall(other, slot);
    });
  }

  #gated(slot: Slot, args: ParsedArguments, approval: GateCall['approval']): Job {
    const tool = args.ok ? this.#ownTool(slot.record.name)?.definition : undefined;
    const effect = effectOf(tool);
    return {
      slot,
      effect,
      mayWait:
        approval !== 'granted' &&
        (Boolean(tool?.needsApproval) || (approval === 'guessed' && effect !== 'read')),
      run: (order) =>
        this.#pass(slot, { arguments: args, approval, signal: this.#turn.deadline.signal, ...order }),
    };
  }

  #refusal(slot: Slot, end: CallEnd): Job {
    const run = async () => {
      settleCall(slot.record, end, this.#turn);
      this.#finish(slot, end);
    };
    return { slot, effect: 'read', run };
  }

  #runAll(jobs: Job[]): Promise<void> {
    return runInOrder(jobs, { oneAtATime: this.#turn.opened.request.parallelToolCalls === false });
  }

  async #pass(slot: Slot, call: Pass): Promise<void> {
    const { id, name, round, arguments: args } = slot.record;
    const { end, held } = await passGate(
      {
        id,
        name,
        ...call,
        writeAhead: () => this.#journal.writeAhead(slot),
        onStart: () => {
          call.onStart?.();
          this.#turn.emit({ type: 'tool_started', data: { id, name, round, arguments: args } });
        },
      },
      this.#turn,
    );
    if (held) {
      slot.held = call.approval === 'granted' ? 'approved' : 'queued';
      return;
    }
    this.#finish(slot, end);
    await this.#journal.writeOutcome(slot);
  }

  #finish(slot: Slot, end: CallEnd | undefined): void {
    settle(slot, end, this.#turn.services.settings.MAX_TOOL_RESULT_CHARS);
    this.#turn.emit({ type: 'tool_finished', data: slot.record });
  }
}
