import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import pg from 'pg';
import { Conflict, checkChanges, type Database, type Statement } from '../database.js';
import { createBuilder } from '../prepare.js';
import { waitAtMost } from './wait-at-most.js';

const POOL: pg.PoolConfig = {
  max: 10,
  fallback_application_name: 'tool-router',
  connectionTimeoutMillis: 3000,
  statement_timeout: 3000,
  // For a server that cannot even say that time is up.
  query_timeout: 3500,
  // Frees the rows of an instance that vanished in a transaction.
  idle_in_transaction_session_timeout: 5000,
  keepAlive: true,
  allowExitOnIdle: true,
  types: {
    getTypeParser: (type, format) =>
      type === pg.types.builtins.INT8 ? Number : pg.types.getTypeParser(type, format),
  },
};
const CLOSE_WAIT_MS = 4000;
const CLOSE_POLL_MS = 5;

// With a bare /, ? or # in the password, its parts would be taken for the host and quoted in errors.
const MISREAD_URL = /^[a-z]+:(?!\/\/)|^[a-z]+:\/\/[^/?#]*[/?#][^=]*@/i;

// A lost connection is also reported to the query that uses it, and the pool replaces an idle one.
const ignore = () => {};

export class PostgresDatabase implements Database {
  readonly dialect = 'postgres';
  readonly builder = createBuilder({
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
  });
  readonly #pool: pg.Pool;

  private constructor(url: string) {
    this.#pool = new pg.Pool({ ...POOL, connectionString: url });
    this.#pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  }

  static async open(url: string): Promise<PostgresDatabase> {
    if (MISREAD_URL.test(url)) {
      throw new Error('write it as postgres://user:password@host/name, with the password percent-encoded');
    }
    const database = new PostgresDatabase(url);
    try {
      const [row] = await database.query<{ server_encoding: string }>({
        sql: 'show server_encoding',
        parameters: [],
      });
      // SQL_ASCII keeps any bytes as they are.
      if (row?.server_encoding === 'UTF8' || row?.server_encoding === 'SQL_ASCII') return database;
      throw new Error(`its encoding is ${row?.server_encoding}, and users' text needs UTF8`);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  async query<Row>({ sql, parameters }: Statement<Row>): Promise<Row[]> {
    return (await this.#pool.query(sql, [...parameters])).rows;
  }

  async transact(statements: readonly Statement[], { durable } = { durable: false }): Promise<void> {
    const client = await this.#pool.connect();
    let reusable = false;
    try {
      await client.query(durable ? 'begin; set local synchronous_commit = on' : 'begin');
      for (const statement of statements) {
        checkChanges(statement, (await client.query(statement.sql, [...statement.parameters])).rowCount);
      }
      await client.query('commit');
      reusable = true;
    } catch (error) {
      // After any other failure the connection may hang. Dropping it rolls back too.
      if (error instanceof Conflict) {
        await client.query('rollback');
        reusable = true;
      }
      throw error;
    } finally {
      client.release(!reusable);
    }
  }

  /** Vacuuming and the write-ahead log are the server's own affair. */
  async scrub(): Promise<void> {}

  close(): Promise<void> {
    return waitAtMost(CLOSE_WAIT_MS, this.#end());
  }

  async #end(): Promise<void> {
    // An ending pool would leave those who wait for a connection to time out.
    while (this.#pool.waitingCount > 0) await sleep(CLOSE_POLL_MS);
    await this.#pool.end();
  }
}
