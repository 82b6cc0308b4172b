import { isDeepStrictEqual } from 'node:util';
import type { ToolCall } from '../../models/message.js';
import { mendValue } from '../../tools/mend-value.js';
import { CUT_OFF, type ParsedArguments, parseArguments } from '../../tools/parse-arguments.js';
import { legalCallName } from '../../tools/tool-call.js';
import { Deadline } from '../deadline.js';
import { type CallEnd, refused, settleCall, UNKNOWN_OUTCOME } from '../gate/call-end.js';
import { type GateCall, passGate } from '../gate/gate.js';
import { awaitsCaller, openSlot, type Slot, settle, slotsOf, unfinished } from '../history/progress.js';
import type { Served } from '../ladder.js';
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

interface Job {
  slot: Slot;
  run(): Promise<void>;
}

/** Takes a turn's calls through the gate, together, and gives each its one result. */
export class CallRunner {
  readonly #turn: Turn;
  readonly #journal: Journal;
  readonly #early = new Map<string, { call: ToolCall; slot: Slot; stop: Deadline; done: Promise<void> }>();
  readonly #dropped: Promise<void>[] = [];

  constructor(turn: Turn, journal: Journal) {
    this.#turn = turn;
    this.#journal = journal;
  }

  /** Starts a `readOnly` call while the rest of the reply is still streaming. */
  startEarly(call: ToolCall): void {
    const { offer, opened, deadline, services } = this.#turn;
    const tool = offer.isCallers(call.name) ? undefined : offer.find(call.name)?.definition;
    if (!tool?.readOnly || tool.needsApproval || opened.request.parallelToolCalls === false) return;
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
  }

  /** Resolves when no call is running. */
  async drain(): Promise<void> {
    this.dropEarly();
    await Promise.allSettled(this.#dropped);
  }

  runRound({ message, servedBy }: Served): Promise<void> {
    const approval = servedBy === 'local' ? 'guessed' : undefined;
    const jobs = message.calls.map(
      (call, index) => this.#adoptEarly(call) ?? this.#plan(call, index, approval),
    );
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
    const { progress, opened, caller, deadline } = this.#turn;
    const jobs = slotsOf(progress).flatMap((slot): Job | [] => {
      const result = awaitsCaller(slot) && caller?.results?.find(({ callId }) => callId === slot.record.id);
      if (result) Object.assign(slot, { caller: 'answered', content: result.content });
      const decision = opened.request.approvals?.find(({ toolCallId }) => toolCallId === slot.record.id);
      if (!decision) return [];
      const call = {
        arguments: { ok: true, value: slot.record.arguments },
        signal: deadline.signal,
      } as const;
      const run = () =>
        decision.approved ? this.#pass(slot, { ...call, approval: 'granted' }) : this.#refuse(slot, DENIED);
      return { slot: unfinished(slot), run };
    });
    return this.#runAll(jobs);
  }

  #open(call: ToolCall): { slot: Slot; parsed: ParsedArguments } {
    const parsed: ParsedArguments = call.cutOff
      ? { ok: false, problem: CUT_OFF }
      : parseArguments(call.arguments);
    const schema = this.#turn.offer.isCallers(call.name)
      ? undefined
      : this.#turn.findTool(call.name)?.parameters;
    const given = parsed.ok ? parsed.value : {};
    const args = schema ? (mendValue(given, schema.json) as typeof given) : given;
    return { slot: openSlot(call, args, this.#turn.round), parsed };
  }

  #adoptEarly(call: ToolCall): Job | undefined {
    const early = this.#early.get(call.id);
    if (!early || call.cutOff || early.call.name !== call.name) return undefined;
    if (early.call.arguments.trim() !== call.arguments.trim()) return undefined;
    this.#early.delete(call.id);
    return { slot: early.slot, run: () => early.done };
  }

  #plan(call: ToolCall, index: number, approval: GateCall['approval']): Job {
    const { slot, parsed } = this.#open(call);
    const refuse = (end: CallEnd) => ({ slot, run: () => this.#refuse(slot, end) });
    if (index >= MAX_CALLS_PER_ROUND) return refuse(TOO_MANY);
    if (this.#turn.offer.isCallers(call.name)) {
      if (!parsed.ok) return refuse(refused('invalid_arguments', parsed.problem));
      slot.caller = 'waiting';
      return { slot, run: async () => {} };
    }
    if (this.#repeatsUnknownOutcome(slot)) return refuse(NOT_REPEATED);
    return {
      slot,
      run: () => this.#pass(slot, { arguments: parsed, approval, signal: this.#turn.deadline.signal }),
    };
  }

  /** A payment that timed out may have gone through, however sure the model is that it should try again. */
  #repeatsUnknownOutcome({ record }: Slot): boolean {
    if (this.#turn.findTool(record.name)?.definition.readOnly) return false;
    return slotsOf(this.#turn.progress).some(
      ({ ran, record: { name, error, arguments: args } }) =>
        ran &&
        name === record.name &&
        (error?.code === 'timeout' || error?.code === 'interrupted') &&
        isDeepStrictEqual(args, record.arguments),
    );
  }

  async #runAll(jobs: Job[]): Promise<void> {
    if (this.#turn.opened.request.parallelToolCalls === false) {
      for (const job of jobs) await job.run();
      return;
    }
    // When a write fails, calls that are already running are still waited for.
    const results = await Promise.allSettled(jobs.map((job) => job.run()));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  async #pass(slot: Slot, call: Pick<GateCall, 'arguments' | 'approval' | 'signal'>): Promise<void> {
    const { id, name, round, arguments: args } = slot.record;
    const { end } = await passGate(
      {
        id,
        name,
        ...call,
        writeAhead: () => this.#journal.writeAhead(slot),
        onStart: () => this.#turn.emit({ type: 'tool_started', data: { id, name, round, arguments: args } }),
      },
      this.#turn,
    );
    this.#finish(slot, end);
    await this.#journal.writeOutcome(slot);
  }

  async #refuse(slot: Slot, end: CallEnd): Promise<void> {
    settleCall(slot.record, end, this.#turn);
    this.#finish(slot, end);
  }

  #finish(slot: Slot, end: CallEnd | undefined): void {
    settle(slot, end, this.#turn.services.settings.MAX_TOOL_RESULT_CHARS);
    this.#turn.emit({ type: 'tool_finished', data: slot.record });
  }
}
