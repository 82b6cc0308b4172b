import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Builder, committed, type Database, type Statement } from '../database.js';
import { leaseOf, POLL_MS } from '../lease.js';
import { prepare } from '../prepare.js';
import type { Tables } from '../schema/tables.js';
import type { Lock, LockOptions, Locks } from '../store.js';
import { keyOf } from '../stored-text.js';
import { type Holder, isGone, thisHolder } from './holder.js';
import { ProcessLocks } from './process-locks.js';

type Row = Tables['router_locks'];
type Claim = Pick<Row, 'name' | 'token'>;

const queriesFor = (db: Builder) => ({
  find: prepare(({ name }: { name: string }) =>
    db.selectFrom('router_locks').selectAll().where('name', '=', name),
  ),
  take: prepare(
    ({ name, token, holder, expires_at }: Row) =>
      db
        .insertInto('router_locks')
        .values({ name, token, holder, expires_at })
        .onConflict((conflict) => conflict.doNothing()),
    1,
  ),
  renew: prepare(({ name, token, expires_at }: Claim & { expires_at: number }) =>
    db
      .updateTable('router_locks')
      .set({ expires_at })
      .where((eb) => eb.and({ name, token })),
  ),
  remove: prepare(({ name, token }: Claim) =>
    db.deleteFrom('router_locks').where((eb) => eb.and({ name, token })),
  ),
  removeExpired: prepare(({ before }: { before: number }) =>
    db.deleteFrom('router_locks').where('expires_at', '<', before),
  ),
});

/**
 * Locks across the processes that share a SQLite file. Waiters queue within their process, and the first of
 * them takes the lock's row. A row past its lease is lost only when another process removes it.
 */
export class FileLocks implements Locks {
  readonly #database: Database;
  readonly #queries: ReturnType<typeof queriesFor>;
  readonly #local = new ProcessLocks();
  readonly #self: Holder;
  /** Starts the token of every row that this object writes. */
  readonly #id = randomUUID();
  readonly #leaseMs: number;
  readonly #maxLockMs: number;
  readonly #heartbeat: NodeJS.Timeout;
  /** The locks that have a row. */
  readonly #claims = new Set<Claim>();
  #issued = 0;

  constructor(database: Database, url: string, maxLockMs: number) {
    const { leaseMs, beatMs } = leaseOf(maxLockMs);
    this.#database = database;
    this.#queries = queriesFor(database.builder);
    this.#self = thisHolder(url);
    this.#leaseMs = leaseMs;
    this.#maxLockMs = maxLockMs;
    this.#heartbeat = setInterval(() => this.#beat(), beatMs).unref();
  }

  async acquire(
    name: string,
    signal: AbortSignal,
    { lazy = false, fresh = false }: LockOptions = {},
  ): Promise<Lock | undefined> {
    const local = await this.#local.acquire(name, signal);
    if (!local) return undefined;
    const claim = { name: keyOf(name), token: `${this.#id} ${this.#issued++}` };
    const lock: Lock = {
      fence: ({ exclusive }) => {
        if (this.#claims.has(claim)) return { ...this.#renew(claim), mustChange: 1 };
        if (!exclusive) return undefined;
        this.#claims.add(claim);
        return this.#take(claim);
      },
      release: async () => {
        if (this.#claims.delete(claim)) await this.#remove([claim]);
        await local.release();
      },
    };
    let admitted = lazy && fresh;
    try {
      while (!admitted && !signal.aborted) {
        admitted = await this.#tryFor(claim, lazy);
        if (!admitted) await sleep(POLL_MS);
      }
      return admitted ? lock : undefined;
    } finally {
      if (!admitted) await local.release();
    }
  }

  async isHeld(name: string): Promise<boolean> {
    if (await this.#local.isHeld(name)) return true;
    const [row] = await this.#database.query(this.#queries.find({ name: keyOf(name) }));
    return row !== undefined && this.#isAnothers(row);
  }

  /** Clears away the rows of processes that died: those that expired a whole turn ago. */
  sweep(): Promise<void> {
    return this.#database.transact([this.#queries.removeExpired({ before: Date.now() - this.#maxLockMs })]);
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat);
    const claims = [...this.#claims];
    this.#claims.clear();
    if (claims.length > 0) await this.#remove(claims);
  }

  async #tryFor(claim: Claim, lazy: boolean): Promise<boolean> {
    const [row] = await this.#database.query(this.#queries.find(claim));
    if (row && this.#isAnothers(row)) return false;
    if (row) await this.#database.transact([this.#queries.remove(row)]);
    if (lazy) return true;
    try {
      if (!(await committed(this.#database.transact([this.#take(claim)])))) return false;
      this.#claims.add(claim);
    } catch {
      // The file may be writable again by the turn's first write, so the lock goes on as a lazy one.
    }
    return true;
  }

  /** Whether a live process holds the row. One of our own, found by the local holder, is left from a failed release. */
  #isAnothers({ token, holder, expires_at }: Row): boolean {
    return !token.startsWith(this.#id) && expires_at > Date.now() && !isGone(JSON.parse(holder), this.#self);
  }

  #take({ name, token }: Claim): Statement {
    return this.#queries.take({
      name,
      token,
      holder: JSON.stringify(this.#self),
      expires_at: Date.now() + this.#leaseMs,
    });
  }

  #renew({ name, token }: Claim): Statement {
    return this.#queries.renew({ name, token, expires_at: Date.now() + this.#leaseMs });
  }

  /** A failure has been logged, and the rows expire. */
  #remove(claims: Claim[]): Promise<void> {
    return this.#database.transact(claims.map(this.#queries.remove)).catch(() => {});
  }

  #beat(): void {
    if (this.#claims.size === 0) return;
    this.#database.transact([...this.#claims].map((claim) => this.#renew(claim))).catch(() => {});
  }
}
