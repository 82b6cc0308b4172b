import type { Builder, Database, Statement } from '../database.js';
import { prepare } from '../prepare.js';
import type { Tables } from '../schema/tables.js';
import type { Store, TurnWrite } from '../store.js';
import { decodeText, encodeText, keyOf } from '../stored-text.js';
import { DAY_MS } from '../time.js';

const SWEEP_BATCH = 200;

const queriesFor = (db: Builder) => ({
  save: prepare(
    ({ owner, key, conversation_id, expires_at, request_hash, answer }: Tables['router_answers']) =>
      db
        .insertInto('router_answers')
        .values({ owner, key, conversation_id, expires_at, request_hash, answer })
        .onConflict((conflict) =>
          conflict.columns(['owner', 'key']).doUpdateSet((eb) => ({
            conversation_id: eb.ref('excluded.conversation_id'),
            expires_at: eb.ref('excluded.expires_at'),
            request_hash: eb.ref('excluded.request_hash'),
            answer: eb.ref('excluded.answer'),
          })),
        ),
  ),
  find: prepare(({ owner, key, now }: { owner: string; key: string; now: number }) =>
    db
      .selectFrom('router_answers')
      .select(['request_hash', 'answer'])
      .where((eb) => eb.and({ owner, key }))
      .where('expires_at', '>', now),
  ),
  oldestExpired: prepare(({ now }: { now: number }) =>
    db
      .selectFrom('router_answers')
      .select('expires_at')
      .where('expires_at', '<=', now)
      .orderBy('expires_at')
      .limit(SWEEP_BATCH),
  ),
  remove: prepare(({ upTo }: { upTo: number }) =>
    db.deleteFrom('router_answers').where('expires_at', '<=', upTo),
  ),
});

/** The answers kept for a day under idempotency keys. */
export class Answers {
  readonly #database: Database;
  readonly #queries: ReturnType<typeof queriesFor>;

  constructor(database: Database) {
    this.#database = database;
    this.#queries = queriesFor(database.builder);
  }

  save(
    conversation: { id: string; owner: string },
    { key, requestHash, answer }: NonNullable<TurnWrite['idempotency']>,
  ): Statement {
    return this.#queries.save({
      owner: conversation.owner,
      key: keyOf(key),
      conversation_id: conversation.id,
      expires_at: Date.now() + DAY_MS,
      request_hash: encodeText(requestHash),
      answer,
    });
  }

  async find(userId: string, key: string): ReturnType<Store['findAnswer']> {
    const [row] = await this.#database.query(
      this.#queries.find({ owner: keyOf(userId), key: keyOf(key), now: Date.now() }),
    );
    return row && { requestHash: decodeText(row.request_hash), answer: row.answer };
  }

  /** Removes one batch of expired answers, and says whether more may remain. */
  async sweep(): Promise<boolean> {
    const expired = await this.#database.query(this.#queries.oldestExpired({ now: Date.now() }));
    const last = expired.at(-1);
    if (last) await this.#database.transact([this.#queries.remove({ upTo: last.expires_at })]);
    return expired.length === SWEEP_BATCH;
  }
}
