import type { InferResult } from 'kysely';
import { z } from 'zod';
import type { Builder, Database } from '../database.js';
import { prepare } from '../prepare.js';
import type { ConversationSummary, Page, Store } from '../store.js';
import { decodeText, keyOf } from '../stored-text.js';
import { isoOf } from '../time.js';
import { decodeCursor, encodeCursor } from './cursor.js';

const summaries = (db: Builder) =>
  db
    .selectFrom('router_conversations')
    .select(['id', 'turn_count', 'created_at', 'used_at'])
    .select((eb) =>
      eb
        .selectFrom('router_turns')
        .select('title')
        .whereRef('conversation_id', '=', 'router_conversations.id')
        .where('position', '=', 1)
        .as('title'),
    );

const listCursor = z.strictObject({ usedAt: z.int(), id: z.string() });
const turnsCursor = z.strictObject({ after: z.int32().positive() });

const queriesFor = (db: Builder) => ({
  list: prepare(
    ({ owner, usedAt, id, limit }: { owner: string; usedAt: number; id: string; limit: number }) =>
      summaries(db)
        .where((eb) => eb.and({ owner, listed: 1 }))
        .where((eb) => eb(eb.refTuple('used_at', 'id'), '<', eb.tuple(usedAt, id)))
        .orderBy('used_at', 'desc')
        .orderBy('id', 'desc')
        .limit(limit),
  ),
  one: prepare(({ id, owner }: { id: string; owner: string }) =>
    summaries(db).where((eb) => eb.and({ id, owner })),
  ),
  turns: prepare(({ id, after, upTo }: { id: string; after: number; upTo: number }) =>
    db
      .selectFrom('router_turns')
      .select(['state', 'view'])
      .where('conversation_id', '=', id)
      .where('position', '>', after)
      .where('position', '<=', upTo)
      .orderBy('position'),
  ),
});

export class ConversationReader {
  readonly #database: Database;
  readonly #queries: ReturnType<typeof queriesFor>;

  constructor(database: Database) {
    this.#database = database;
    this.#queries = queriesFor(database.builder);
  }

  async list(userId: string, { limit, cursor }: Page): ReturnType<Store['listConversations']> {
    const { usedAt, id } =
      cursor === undefined ? { usedAt: Number.MAX_SAFE_INTEGER, id: '' } : decodeCursor(cursor, listCursor);
    const rows = await this.#database.query(
      this.#queries.list({ owner: keyOf(userId), usedAt, id: keyOf(id), limit: limit + 1 }),
    );
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return {
      conversations: rows.slice(0, limit).map(summaryOf),
      nextCursor: last ? encodeCursor({ usedAt: last.used_at, id: decodeText(last.id) }) : null,
    };
  }

  async read(
    userId: string,
    conversationId: string,
    { limit, cursor }: Page,
  ): ReturnType<Store['readConversation']> {
    const { after } = cursor === undefined ? { after: 0 } : decodeCursor(cursor, turnsCursor);
    const id = keyOf(conversationId);
    const [row] = await this.#database.query(this.#queries.one({ id, owner: keyOf(userId) }));
    if (!row) return undefined;
    const upTo = Math.min(after + limit, row.turn_count);
    return {
      ...summaryOf(row),
      turns: await this.#database.query(this.#queries.turns({ id, after, upTo })),
      nextCursor: upTo < row.turn_count ? encodeCursor({ after: upTo }) : null,
    };
  }
}

function summaryOf(row: InferResult<ReturnType<typeof summaries>>[number]): ConversationSummary {
  return {
    id: decodeText(row.id),
    title: decodeText(row.title ?? ''),
    turnCount: row.turn_count,
    createdAt: isoOf(row.created_at),
    updatedAt: isoOf(Number(row.used_at) / 1000),
  };
}
