import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openDatabase } from '../../src/store/open-database.js';
import { PostgresDatabase } from '../../src/store/postgres/postgres-database.js';
import { migrate } from '../../src/store/schema/migrate.js';
import { ownService } from '../support/own-service.js';
import { runSql } from '../support/postgres.js';
import { calls, startApp, tool } from '../support/test-app.js';

let postgres, pooler;
const urlOf = (name, { user = 'admin', port = postgres.port } = {}) =>
  `postgres://${user}@127.0.0.1:${port}/${name}`;
const pooled = (name) => urlOf(name, { port: pooler.port });

beforeAll(async () => {
  [postgres, pooler] = [await ownService(), await ownService()];
  const newKey = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes';
  postgres.run(`
    initdb -D data -U admin -A trust -E UTF8 --no-locale --no-sync
    openssl req -x509 ${newKey} -subj /CN=private-ca -keyout ca.key -out ca.crt
    openssl req -x509 ${newKey} -subj /CN=db -addext subjectAltName=DNS:db.example -CA ca.crt -CAkey ca.key \\
      -keyout data/server.key -out data/server.crt
    printf 'hostnossl all careful all reject\\nhost all all all trust\\n' >data/pg_hba.conf`);
  await postgres.start('postgres', ...`-D data -p ${postgres.port} -k . -F -l -h 127.0.0.1`.split(' '));
  await vi.waitFor(() => runSql(urlOf('postgres'), 'create role careful superuser login'), 10_000);

  // One session for each database, so that every client gets the one that we used.
  pooler.write('users.txt', '"admin" ""');
  pooler.write(
    'pgbouncer.ini',
    `[databases]\n* = host=127.0.0.1 port=${postgres.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1
listen_port = ${pooler.port}\nunix_socket_dir =\nauth_type = trust\nauth_file = users.txt
pool_mode = transaction\ndefault_pool_size = 1\n`,
  );
  await pooler.start('pgbouncer', 'pgbouncer.ini');
});
afterAll(() => Promise.all([pooler.stop(), postgres.stop()]));

async function createDatabase(setUp = '') {
  const name = `db_${randomUUID().slice(0, 8)}`;
  await runSql(urlOf('postgres'), `create database ${name}`);
  await runSql(urlOf(name), setUp);
  return name;
}

async function open(url) {
  const database = await openDatabase(url);
  onTestFinished(() => database.close());
  return database;
}

/** A side effect, then the history: locks, writes and reads. */
async function expectToServe(DATABASE_URL) {
  const pay = tool('pay');
  const { chat, get } = await startApp({
    tools: [pay],
    script: [calls(['pay']), 'Paid.'],
    settings: { DATABASE_URL },
  });
  const { conversationId } = await chat('Pay', { 'Idempotency-Key': randomUUID() });
  expect((await get(`/conversations/${conversationId}`)).body.turns).toMatchObject([{ response: 'Paid.' }]);
  expect((await get('/analytics/tools')).body.tools).toMatchObject([{ tool: 'pay' }]);
}

const statement = (sql) => ({ sql, parameters: [] });
const SETTINGS = `select current_setting('statement_timeout') as statement, current_schema() as schema,
  current_setting('idle_in_transaction_session_timeout') as idle, current_setting('lock_timeout') as lock`;

describe('through PgBouncer in transaction mode', () => {
  test('instances start together and serve', async () => {
    const url = pooled(await createDatabase());
    await Promise.all([expectToServe(url), expectToServe(url)]);
  });

  test('our settings hold for us, and for no other client', async () => {
    const url = pooled(await createDatabase('create schema chat'));
    const database = await open(`${url}?schema=chat`);
    expect(await database.query(statement(SETTINGS))).toEqual([
      { statement: '3s', idle: '5s', lock: '0', schema: 'chat' },
    ]);
    expect(await runSql(url, SETTINGS)).toEqual([{ statement: '0', idle: '0', lock: '0', schema: 'public' }]);
  });

  test('options= is refused with what to use', async () => {
    const url = `${pooled('postgres')}?options=-c%20search_path%3Dchat`;
    await expect(open(url)).rejects.toThrow('schema=NAME');
  });
});

test.each([
  ['directly', urlOf],
  ['through PgBouncer', pooled],
])('%s, the server ends a statement at the limit in the URL', async (_way, toUrl) => {
  const database = await PostgresDatabase.open(`${toUrl(await createDatabase())}?statement_timeout=500`);
  onTestFinished(() => database.close());
  const slow = statement('select pg_sleep(20)');
  await expect(database.query(slow)).rejects.toThrow('due to statement timeout');
  await expect(database.transact([slow])).rejects.toThrow('due to statement timeout');
});

describe('with a private authority', () => {
  test('each failure names a fix that works', async () => {
    const url = urlOf(await createDatabase(), { user: 'careful' });
    const ca = `sslrootcert=${postgres.path('ca.crt')}`;
    const warned = vi.spyOn(process, 'emitWarning');
    await expect(open(url)).rejects.toThrow('add sslmode=verify-full');
    await expect(open(`${url}?sslmode=require`)).rejects.toThrow(/sslrootcert=FILE.*sslmode=no-verify/);
    await expect(open(`${url}?sslrootcert=system`)).rejects.toThrow('sslrootcert=FILE');
    await expect(open(`${url}?sslrootcert=nowhere.crt`)).rejects.toThrow('Check the files');
    await expect(open(`${url}?sslmode=require&${ca}`)).rejects.toThrow(
      'uselibpqcompat=true&sslmode=verify-ca',
    );
    await expect(open(`${pooled('postgres')}?sslmode=require`)).rejects.toThrow('sslmode=disable');
    await open(`${url}?sslmode=no-verify`);
    await expectToServe(`${url}?uselibpqcompat=true&sslmode=verify-ca&${ca}`);
    expect(warned).not.toHaveBeenCalled();
  });
});

describe('a role with data rights only', () => {
  test('is told what it lacks at each step, and then serves', async () => {
    const name = await createDatabase('create role app login; revoke create on schema public from public');
    const url = urlOf(name, { user: 'app' });
    const asOwner = (sql) => runSql(urlOf(name), sql);
    await expect(open(url)).rejects.toThrow(/need a migration \(schema 0 to \d+\).*Start once as a role/);
    await open(urlOf(name));
    await expect(open(url)).rejects.toThrow('may not read router_migrations');
    await asOwner('grant select, insert, update, delete on all tables in schema public to app');
    await expect(open(url)).rejects.toThrow(/lacks rights on .*router_new_facts_id_seq.*USAGE/);
    await asOwner('grant usage on all sequences in schema public to app');
    await expectToServe(url);
    await asOwner('drop table router_lock_tickets; delete from router_migrations where version > 2');
    await expect(open(url)).rejects.toThrow(/need a migration \(schema 2 to/);
  });
});

describe('a schema in the URL', () => {
  test.each(['schema', 'currentSchema', 'search_path'])('%s= holds the tables', async (parameter) => {
    const url = urlOf(await createDatabase('create schema "My Chat"'));
    await expectToServe(`${url}?${parameter}=My%20Chat`);
    expect(
      await runSql(url, "select distinct schemaname from pg_tables where tablename like 'router%'"),
    ).toEqual([{ schemaname: 'My Chat' }]);
  });

  test('is refused when it is missing, or would hide what 0.1.0 stored', async () => {
    const url = urlOf(
      await createDatabase('create schema chat; create table router_migrations as select 3 as version'),
    );
    await expect(open(`${url}?schema=caht`)).rejects.toThrow('CREATE SCHEMA "caht"');
    await expect(open(`${url}?schema=chat`)).rejects.toThrow('Take the schema out of the URL');
  });
});

describe('a migration', () => {
  test('may take longer than a statement, while another instance waits for it', async () => {
    const url = urlOf(
      await createDatabase(`
        create function dawdle() returns event_trigger language plpgsql as
          $$ begin if current_query() like '%router_turns_by_answer%' then perform pg_sleep(4); end if; end $$;
        create event trigger dawdle on ddl_command_end execute function dawdle()`),
    );
    await expect(Promise.all([open(url), open(url)])).resolves.toHaveLength(2);
  });

  test('gives up on a table that stays locked, and goes on once it is free', async () => {
    const url = urlOf(await createDatabase('create table router_migrations (version integer primary key)'));
    const other = new pg.Client(url);
    await other.connect();
    await other.query('begin; lock table router_migrations in share mode');
    const patient = open(url);
    const database = await PostgresDatabase.open(url, { statement_timeout: 0 });
    onTestFinished(() => database.close());
    await expect(migrate(database, 0, 0)).rejects.toThrow('another session keeps them locked');
    await other.end();
    await expect(patient).resolves.toBeDefined();
  });
});

test.each(['/db;user=ann;password=hunter2', '/db&password=hunter2', ':1;password=hunter2'])(
  'a password that follows the host as %s is not printed',
  async (rest) => {
    const error = await open(`postgres://admin@127.0.0.1${rest}`).catch((thrown) => thrown);
    expect(error.message).toMatch(/write it as/);
    expect(error.message).not.toContain('hunter2');
  },
);
