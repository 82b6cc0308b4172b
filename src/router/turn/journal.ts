import { RequestError } from '../../errors.js';
import type { Warning } from '../../models/model.js';
import type { CallFact, Lock, StoredTurn, TurnFact, TurnState, TurnWrite } from '../../store/store.js';
import { humanise } from '../../tools/render.js';
import { cutText } from '../../tools/shorten-json.js';
import { type Answer, addUsage, type EngineAnswer, isDegraded, NO_USAGE } from '../answer.js';
import { msSince } from '../deadline.js';
import { interruptedEnd } from '../gate/call-end.js';
import {
  awaitsApproval,
  awaitsCaller,
  isPending,
  isWaiting,
  type Progress,
  type Slot,
  settle,
  slotsOf,
  unfinished,
} from '../history/progress.js';
import { callsOf, encodeTurn, transcriptOf } from '../history/stored-turn.js';
import { type Ending, said, type Turn } from './turn.js';

const TITLE_CHARS = 80;
const INTERRUPTED: Warning = {
  code: 'interrupted',
  message: 'The server stopped before this turn was finished.',
};

export type Idempotency = Pick<NonNullable<TurnWrite['idempotency']>, 'key' | 'requestHash'>;

/** What a request must still hold for any of its writes to succeed. */
export interface Claim {
  locks: readonly Lock[];
  idempotency?: Idempotency;
}

/**
 * Writes a turn. Ahead of a side effect it is written as it should read if the process died right then, so
 * a crash needs no repair: the stored history is already valid, and a repeat finds an answer.
 */
export class Journal {
  readonly #turn: Turn;
  readonly #claim: Claim;
  readonly #running = new Set<Slot>();
  #revision: number;
  /** A write that failed, and may have been committed all the same. */
  #unsure: StoredTurn | undefined;
  #lastWrite: Promise<unknown> = Promise.resolve();
  #nextSnapshot: Promise<void> | undefined;

  constructor(turn: Turn, claim: Claim) {
    this.#turn = turn;
    this.#claim = claim;
    this.#revision = turn.opened.revision;
  }

  async writeAhead(slot: Slot): Promise<void> {
    settle(slot, interruptedEnd(slot.record.name), Number.POSITIVE_INFINITY);
    this.#running.add(slot);
    try {
      await this.#snapshot();
    } catch (error) {
      this.#running.delete(slot);
      unfinished(slot);
      throw error;
    }
  }

  /** Replaces `interrupted` with what really happened. After an outage the commit still can succeed, but a turn that was taken over ends here. */
  async writeOutcome(slot: Slot): Promise<void> {
    if (!this.#running.delete(slot)) return;
    await this.#snapshot().catch((error) => {
      if (!(error instanceof RequestError) || error.code !== 'database_unavailable') throw error;
    });
  }

  async commit(ending: Ending): Promise<EngineAnswer> {
    await this.#lastWrite;
    const { progress, text, ledger, services } = this.#turn;
    const answer = this.#answer(progress, ending, text.value, ledger.warnings);
    const turnFact = this.#turnFact(answer);
    await this.#write(isWaiting(progress) ? 'waiting' : 'completed', { progress, ending, answer, turnFact });
    services.monitor?.turn(turnFact);
    return answer;
  }

  /** Writes go one at a time, and calls that start together share one. */
  #snapshot(): Promise<void> {
    this.#nextSnapshot ??= this.#lastWrite.then(() => {
      this.#nextSnapshot = undefined;
      return this.#writeAsInterrupted();
    });
    this.#lastWrite = this.#nextSnapshot.catch(() => {});
    return this.#nextSnapshot;
  }

  #writeAsInterrupted(): Promise<void> {
    const { opening, rounds } = this.#turn.progress;
    const close = (slot: Slot) =>
      isPending(slot) || awaitsCaller(slot)
        ? unfinished({ ...slot, caller: slot.caller && 'answered' })
        : slot;
    const progress = {
      opening,
      rounds: rounds.map(({ message, slots }) => ({ message, slots: slots.map(close) })),
    };
    const ending: Ending = { closing: said(describeInterruption(progress)), servedBy: 'static' };
    const answer = this.#answer(progress, ending, ending.closing.text, [
      ...this.#turn.ledger.warnings,
      INTERRUPTED,
    ]);
    return this.#write('running', { progress, ending, answer, turnFact: this.#turnFact(answer) });
  }

  async #write(
    state: TurnState,
    {
      progress,
      ending,
      answer,
      turnFact,
    }: { progress: Progress; ending: Ending; answer: EngineAnswer; turnFact: TurnFact },
  ): Promise<void> {
    const { opened, ledger, services, caller } = this.#turn;
    const { identity, message, request, earlier } = opened;
    if (this.#unsure) await this.#catchUp(this.#unsure);
    const revision = this.#revision;
    const facts = { turnFact, callFacts: [...ledger.callFacts, ...[...this.#running].map(interruptedFact)] };
    const { responseSchema, parallelToolCalls } = request;
    const { callerCalls: _theirs, requestUsage: _share, ...shown } = answer;
    const turn = encodeTurn(
      identity,
      { revision, state },
      {
        view: { message, createdAt: new Date(identity.createdAt).toISOString(), ...shown },
        messages: transcriptOf(progress, ending.closing),
        continuation:
          state === 'completed'
            ? undefined
            : { progress, responseSchema, parallelToolCalls, facts: state === 'running' ? facts : undefined },
        // A caller's history has positions of its own.
        window: caller
          ? undefined
          : { start: opened.window.start, maxTokens: services.settings.MAX_HISTORY_TOKENS },
        steps: [...(earlier?.steps ?? []), ...ledger.steps],
      },
    );
    const { locks, idempotency } = this.#claim;
    const isFirstWrite = identity.position === 1 && revision === 0;
    this.#unsure = turn;
    await services.store.writeTurn({
      turn,
      newConversation: isFirstWrite
        ? { title: cutText(message.trim(), TITLE_CHARS), listed: !caller }
        : undefined,
      locks,
      idempotency: idempotency && {
        answer: JSON.stringify(answer),
        claims: revision === opened.revision,
        ...idempotency,
      },
      ...(state === 'running' ? { callFacts: [] } : facts),
    });
    this.#unsure = undefined;
    this.#revision++;
  }

  /** When only its acknowledgement was lost, the next write must follow on from it. */
  async #catchUp({ turnId, revision, view }: StoredTurn): Promise<void> {
    const stored = await this.#turn.services.store.findTurn(turnId);
    if (stored?.revision === revision && stored.view === view) this.#revision = revision + 1;
    this.#unsure = undefined;
  }

  #answer(progress: Progress, ending: Ending, response: string, warnings: readonly Warning[]): EngineAnswer {
    const { opened, ledger, startedAt, caller } = this.#turn;
    const slots = slotsOf(progress);
    const theirs = caller ? slots.filter(awaitsCaller) : [];
    return {
      conversationId: opened.identity.conversationId,
      turnId: opened.identity.turnId,
      status: slots.some(awaitsApproval) ? 'awaiting_approval' : 'completed',
      response,
      ...(opened.outputSchema && { output: ending.output ?? null }),
      ...callsOf(progress),
      servedBy: ending.servedBy,
      degraded: isDegraded(warnings),
      warnings: [...warnings],
      usage: addUsage(opened.earlier?.view.usage ?? NO_USAGE, ledger.usage),
      durationMs: Math.round(msSince(startedAt) + (opened.earlier?.view.durationMs ?? 0)),
      ...(opened.earlier && { requestUsage: ledger.usage }),
      ...(theirs.length > 0 && {
        callerCalls: theirs.map(({ record, callerArguments }) => ({
          id: record.id,
          name: record.name,
          arguments: callerArguments ?? JSON.stringify(record.arguments),
        })),
      }),
    };
  }

  #turnFact({ turnId, servedBy, degraded }: Answer): TurnFact {
    const { opened, ledger, startedAt, fastPath } = this.#turn;
    const resumed = opened.earlier !== undefined;
    return {
      turnId,
      at: Date.now(),
      resumed,
      durationMs: msSince(startedAt),
      servedBy,
      degraded,
      ...ledger.usage,
      fastPath,
    };
  }
}

function interruptedFact({ record }: Slot): CallFact {
  return { at: Date.now(), tool: record.name, ran: true, errorCode: 'interrupted', durationMs: 0 };
}

function describeInterruption(progress: Progress): string {
  const lines = slotsOf(progress)
    .filter((slot) => slot.ran)
    .map(({ record }) => record.error?.message ?? `"${humanise(record.name)}" was done.`);
  return ['I was interrupted before I could finish.', ...new Set(lines)].join(' ');
}
