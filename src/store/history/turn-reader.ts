import { sql } from 'kysely';
import { reachOf, UNCLAIMED } from '../assistants.js';
import type { Builder, Database } from '../database.js';
import { prepare } from '../prepare.js';
import type { ConversationWindow, StoredTurn } from '../store.js';
import { decodeText, keyOf } from '../stored-text.js';

const LARGEST_BUDGET = 2 ** 31 - 1;

function queriesFor(db: Builder, assistant: string) {
  const turns = db
    .selectFrom('router_conversations as conversation')
    .innerJoin('router_turns as turn', 'turn.conversation_id', 'conversation.id')
    .where('assistant', 'in', reachOf(assistant))
    .select([
      'turn.id as turnId',
      'conversation_id as conversationId',
      'user_id as userId',
      'position',
      'revision',
      'state',
      'turn.created_at as createdAt',
      'tokens',
      'view',
      'transcript',
      'trace',
    ]);
  return {
    byId: prepare(({ id }: { id: string }) => turns.where('turn.id', '=', id)),
    last: prepare(({ id, owner }: { id: string; owner: string }) =>
      turns
        .select('assistant')
        .where('conversation.id', '=', id)
        .where('owner', '=', owner)
        .whereRef('position', '=', 'turn_count'),
    ),
    range: prepare(({ id, from, to }: { id: string; from: number; to: number }) =>
      db
        .selectFrom('router_turns')
        .select(['tokens', 'transcript'])
        .where('conversation_id', '=', id)
        .where('position', '>=', from)
        .where('position', '<=', to)
        .orderBy('position'),
    ),
    // Steps back one turn at a time until the budget is spent, so older turns are never touched.
    earlier: prepare(
      ({ id, position, start, budget }: { id: string; position: number; start: number; budget: number }) =>
        db
          .withRecursive('walk(position, tokens, transcript, spent)', (db) =>
            db
              .selectFrom('router_turns')
              .select(['position', 'tokens', 'transcript', sql<number>`cast(tokens as bigint)`.as('spent')])
              .where((eb) => eb.and({ conversation_id: id, position }))
              .where('tokens', '<=', budget)
              .unionAll(
                db
                  .selectFrom('walk')
                  .innerJoin('router_turns as turn', (join) =>
                    join
                      .on('turn.conversation_id', '=', id)
                      .on('turn.position', '=', sql<number>`walk.position - 1`),
                  )
                  .select([
                    'turn.position',
                    'turn.tokens',
                    'turn.transcript',
                    sql<number>`spent + turn.tokens`.as('spent'),
                  ])
                  .where('turn.position', '>=', start)
                  .where(sql<number>`spent + turn.tokens`, '<=', budget),
              ),
          )
          .selectFrom('walk')
          .select(['position', 'tokens', 'transcript'])
          .$castTo<Pick<StoredTurn, 'position' | 'tokens' | 'transcript'>>(),
    ),
  };
}

export class TurnReader {
  readonly #database: Database;
  readonly #queries: ReturnType<typeof queriesFor>;

  constructor(database: Database, assistant: string) {
    this.#database = database;
    this.#queries = queriesFor(database.builder, assistant);
  }

  async find(turnId: string): Promise<StoredTurn | undefined> {
    const [row] = await this.#database.query(this.#queries.byId({ id: keyOf(turnId) }));
    if (!row) return undefined;
    return { ...row, turnId, conversationId: decodeText(row.conversationId), userId: decodeText(row.userId) };
  }

  loadRange(
    conversationId: string,
    { from, to }: { from: number; to: number },
  ): Promise<ConversationWindow['earlier']> {
    return this.#database.query(this.#queries.range({ id: keyOf(conversationId), from, to }));
  }

  async loadWindow(
    userId: string,
    conversationId: string,
    maxTokens: number,
    startOf?: (last: StoredTurn) => number | undefined,
  ): Promise<ConversationWindow | undefined> {
    const id = keyOf(conversationId);
    const [row] = await this.#database.query(this.#queries.last({ id, owner: keyOf(userId) }));
    if (!row) return undefined;
    const { assistant, ...stored } = row;
    const last = Object.assign(stored, { turnId: decodeText(row.turnId), conversationId, userId });
    const unclaimed = assistant === UNCLAIMED;
    const known = startOf?.(last);
    const start = known ?? 1;
    if (last.position <= start) return { last, earlier: [], unclaimed };

    const budget = known ? LARGEST_BUDGET : Math.min(Math.floor(maxTokens), LARGEST_BUDGET);
    const rows = await this.#database.query(
      this.#queries.earlier({ id, position: last.position - 1, start, budget }),
    );
    rows.sort((a, b) => a.position - b.position);
    return { last, earlier: rows.map(({ tokens, transcript }) => ({ tokens, transcript })), unclaimed };
  }
}
