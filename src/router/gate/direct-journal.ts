import type { CallFact, Store, TurnState } from '../../store/store.js';
import type { User } from '../../tools/tool.js';
import { NO_USAGE, type TurnView } from '../answer.js';
import { encodeTurn, type TurnIdentity } from '../history/stored-turn.js';
import { newId } from '../new-id.js';
import { type CallEnd, interruptedEnd, recordOf } from './call-end.js';

/**
 * Writes a side effect that runs outside a chat ahead of its start, as a turn of its own. The caller has no
 * conversation to delete, so it holds no arguments and no result.
 */
export class DirectJournal {
  readonly identity: TurnIdentity;
  readonly #store: Store;
  readonly #call: { id: string; name: string };
  #written = false;

  constructor(store: Store, user: User, call: { id: string; name: string }) {
    this.identity = {
      turnId: newId(),
      conversationId: newId(),
      userId: user.id,
      position: 1,
      createdAt: Date.now(),
    };
    this.#store = store;
    this.#call = call;
  }

  async writeAhead(): Promise<void> {
    const turn = this.#encode(0, 'running', interruptedEnd(this.#call.name));
    await this.#store.writeTurn({ turn, newConversation: { title: '', listed: false }, callFacts: [] });
    this.#written = true;
  }

  commit(end: CallEnd | undefined, callFacts: readonly CallFact[]): Promise<void> {
    if (!this.#written || !end) return this.#store.recordCalls(callFacts);
    return this.#store.writeTurn({ turn: this.#encode(1, 'completed', end), callFacts });
  }

  #encode(revision: number, state: TurnState, { outcome, ran, durationMs }: CallEnd) {
    const { turnId, conversationId, createdAt } = this.identity;
    const bare = outcome.ok
      ? outcome
      : { ok: false as const, error: { code: outcome.error.code, message: '' } };
    const view: TurnView = {
      conversationId,
      turnId,
      createdAt: new Date(createdAt).toISOString(),
      message: '',
      status: 'completed',
      response: '',
      toolsCalled: ran ? [this.#call.name] : [],
      toolCalls: [recordOf({ ...this.#call, round: 1, arguments: {} }, { outcome: bare, ran, durationMs })],
      servedBy: 'local',
      degraded: false,
      warnings: [],
      usage: NO_USAGE,
      durationMs,
    };
    return encodeTurn(this.identity, { revision, state }, { view, messages: [], steps: [] });
  }
}
