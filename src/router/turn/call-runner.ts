import type { ToolCall } from '../../models/message.js';
import { isRecord, tryParseJson } from '../../tools/json.js';
import { mendValue } from '../../tools/mend-value.js';
import { CUT_OFF, type ParsedArguments, parseArguments } from '../../tools/parse-arguments.js';
import type { RegisteredTool } from '../../tools/registry.js';
import { legalCallName } from '../../tools/tool-call.js';
import { Deadline } from '../deadline.js';
import { type CallEnd, refused, settleCall } from '../gate/call-end.js';
import { type GateCall, passGate } from '../gate/gate.js';
import { awaitsCaller, openSlot, type Slot, settle, unfinished } from '../history/progress.js';
import type { Served } from '../ladder.js';
import { effectOf, type Job, type Obstacle, runInOrder, type Straggler } from './call-order.js';
import type { Journal } from './journal.js';
import { refuseRepeat } from './repeats.js';
import type { Turn } from './turn.js';

const MAX_CALLS_PER_ROUND = 32;
const TOO_MANY = refused(
  'rate_limited',
  `At most ${MAX_CALLS_PER_ROUND} calls run in one round. This one did not.`,
);
const DENIED = refused('denied', 'The user did not approve this call, so it did not run.');
const SKIPPED = {
  denied: refused('denied', 'The user did not approve a call ahead of this one, so this one did not run.'),
  failed: refused(
    'interrupted',
    'A call ahead of this one needs approval and has failed, so this one did not run.',
  ),
};
/** How long the next call waits for a side effect that has timed out but not ended. */
const STRAGGLER_WAIT_MS = 5000;

type Pass = Pick<GateCall, 'arguments' | 'approval' | 'signal' | 'veto' | 'onStart'> & {
  obstacle?: Obstacle;
};

const idle = async () => undefined;

/** Takes a turn's calls through the gate, in their order, and gives each its one result. */
export class CallRunner {
  readonly #turn: Turn;
  readonly #journal: Journal;
  readonly #early = new Map<
    string,
    { call: ToolCall; slot: Slot; stop: Deadline; done: ReturnType<Job['run']> }
  >();
  readonly #dropped: Promise<unknown>[] = [];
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
      jobs.push(this.#adoptEarly(call, jobs) ?? this.#plan(call, jobs.length, approval));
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
    const jobs = slots.map((slot): Job => {
      const { id, arguments: value } = slot.record;
      const result = awaitsCaller(slot) && caller?.results?.find(({ callId }) => callId === id);
      if (result) Object.assign(slot, { caller: 'answered', content: result.content });
      if (slot.caller) return { slot, effect: 'read', run: idle };

      const decision = opened.request.approvals?.find(({ toolCallId }) => toolCallId === id);
      const approved = decision?.approved ?? (slot.held === 'approved' || undefined);
      const job = this.#gated(slot, { ok: true, value }, approved ? 'granted' : undefined);
      if (approved === undefined && !slot.held) return { ...job, run: idle };
      unfinished(slot);
      return approved === false ? { ...job, mayWait: true, run: () => this.#refuse(slot, DENIED) } : job;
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

  #plan(call: ToolCall, index: number, approval: GateCall['approval']): Job {
    const { slot, parsed } = this.#open(call);
    const refusal = (end: CallEnd): Job => ({ slot, effect: 'read', run: () => this.#refuse(slot, end) });
    if (index >= MAX_CALLS_PER_ROUND) return refusal(TOO_MANY);
    if (!this.#turn.offer.isCallers(call.name)) return this.#gated(slot, parsed, approval);
    if (!parsed.ok) return refusal(refused('invalid_arguments', parsed.problem));
    slot.caller = 'waiting';
    if (isRecord(tryParseJson(call.arguments))) slot.callerArguments = call.arguments;
    return { slot, effect: 'read', run: idle };
  }

  #gated(slot: Slot, args: ParsedArguments, approval: GateCall['approval']): Job {
    const { progress, deadline } = this.#turn;
    const tool = this.#ownTool(slot.record.name)?.definition;
    const effect = effectOf(tool);
    const mayRepeat = effect !== 'read' && approval !== 'granted';
    const veto = mayRepeat ? (checked: unknown) => refuseRepeat(slot, checked, progress) : undefined;
    return {
      slot,
      effect,
      mayWait: Boolean(tool?.needsApproval) || (approval === 'guessed' && effect !== 'read'),
      run: ({ obstacle, onStart }) =>
        this.#pass(slot, {
          arguments: args,
          approval,
          signal: deadline.signal,
          veto,
          // What the user has approved runs, whatever became of the others.
          obstacle: approval === 'granted' && obstacle !== 'waiting' ? undefined : obstacle,
          onStart,
        }),
    };
  }

  #runAll(jobs: Job[]): Promise<void> {
    return runInOrder(jobs, { oneAtATime: this.#turn.opened.request.parallelToolCalls === false });
  }

  async #pass(slot: Slot, { obstacle, ...call }: Pass): Promise<Straggler | undefined> {
    const { id, name, round, arguments: args } = slot.record;
    const { end, held } = await passGate(
      {
        id,
        name,
        held: obstacle !== undefined,
        ...call,
        writeAhead: () => this.#journal.writeAhead(slot),
        onStart: () => {
          call.onStart?.();
          this.#turn.emit({ type: 'tool_started', data: { id, name, round, arguments: args } });
        },
      },
      this.#turn,
    );
    if (held && obstacle) {
      if (obstacle !== 'waiting') return this.#refuse(slot, SKIPPED[obstacle]);
      slot.held = call.approval === 'granted' ? 'approved' : 'queued';
      return undefined;
    }
    this.#finish(slot, end);
    await this.#journal.writeOutcome(slot);
    return end?.straggler && this.#waitFor(end.straggler);
  }

  /** The calls behind a straggler share one wait. */
  #waitFor(straggler: Promise<unknown>): Straggler {
    const now = performance.now();
    const until = now + Math.min(STRAGGLER_WAIT_MS, (this.#turn.modelsUntil - now) / 2);
    return async () => {
      const wait = new Deadline(Math.max(0, until - performance.now()), this.#turn.deadline.signal);
      await wait.race(straggler).catch(() => {});
      wait.clear();
    };
  }

  async #refuse(slot: Slot, end: CallEnd): Promise<undefined> {
    settleCall(slot.record, end, this.#turn);
    this.#finish(slot, end);
  }

  #finish(slot: Slot, end: CallEnd | undefined): void {
    settle(slot, end, this.#turn.services.settings.MAX_TOOL_RESULT_CHARS);
    this.#turn.emit({ type: 'tool_finished', data: slot.record });
  }
}
