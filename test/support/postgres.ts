import { randomUUID } from 'node:crypto';
import pg from 'pg';

const SERVER_URL = process.env.TEST_POSTGRES_URL || 'postgres://root@127.0.0.1:5432/postgres';

/** Runs SQL on a connection of its own and returns the rows. */
export async function runSql(url: string, sql: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** An empty Postgres database for one test. `options` are those of `create database`. */
export async function createTestDatabase(options = ''): Promise<{ url: string; drop(): Promise<void> }> {
  const name = `tool_router_test_${randomUUID().replaceAll('-', '')}`;
  await runSql(SERVER_URL, `create database ${name} ${options}`);
  const url = new URL(SERVER_URL);
  url.pathname = name;
  return {
    url: url.href,
    drop: async () => void (await runSql(SERVER_URL, `drop database if exists ${name} with (force)`)),
  };
}
