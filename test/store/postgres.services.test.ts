import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createTestDatabase, runSql } from '../support/postgres.js';
import { startTcpProxy } from '../support/tcp-proxy.js';
import { after, callFact, createLog, failure, never, open, turnOf, write } from './fixtures.js';
import { storeSuite } from './suite/store-suite.js';

async function createUrl(options) {
  const { url, drop } = await createTestDatabase(options);
  onTestFinished(drop);
  return url;
}

async function createProxied() {
  const url = await createUrl();
  const proxy = await startTcpProxy(url);
  onTestFinished(proxy.close);
  return { url, proxy };
}

const unavailable = failure('database_unavailable');
const eventually = (check) => expect.poll(check, { timeout: 20_000 });
const ticketsIn = async (url) => (await runSql(url, 'select from router_lock_tickets')).length;

storeSuite(createUrl, (url) =>
  runSql(url, "update router_lock_tickets set expires_at = now() - interval '1 second'"),
);

describe('at start', () => {
  async function expectRefusal(url, cause) {
    const error = await open(url).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'SetupError', message: expect.stringMatching(/^.*DATABASE_URL.*$/) });
    expect(error.message).toMatch(cause);
    expect(error.message).not.toContain('hunter2');
  }

  test('a server that is down or hangs is one line, with no password', async () => {
    const { proxy } = await createProxied();
    const url = Object.assign(new URL(proxy.url), { password: 'hunter2' });
    proxy.stall();
    await expectRefusal(url.href, /timeout/);
    await proxy.close();
    await expectRefusal(url.href, /ECONNREFUSED/);
    await expectRefusal(`postgres://ann:a@127.0.0.1:${url.port}/hunter2@${url.host}/db`, /percent-encoded/);
  });

  test('a database that is missing, read-only or not in UTF-8 is refused', async () => {
    const url = await createUrl();
    await expectRefusal(`${url}_missing`, /does not exist/);
    await (await open(url)).close();
    await runSql(
      url,
      `alter database ${new URL(url).pathname.slice(1)} set default_transaction_read_only = on`,
    );
    await expectRefusal(url, /read-only/);
    await expectRefusal(await createUrl("encoding 'LATIN1' locale 'C' template template0"), /LATIN1/);
  });
});

describe('in an outage', () => {
  test.each(['cut', 'stall'])('%s: calls fail, the cause is logged once, and it recovers', async (fault) => {
    const { proxy } = await createProxied();
    const log = createLog();
    const store = await open(proxy.url, { log });
    const turn = await write(store, turnOf());
    proxy[fault]();
    const calls = [
      write(store, after(turn)),
      store.findTurn(turn.turnId),
      store.toolAnalytics({}),
      store.locks.acquire('name', never()),
    ];
    await Promise.all([
      ...calls.map((call) => expect(call).rejects.toEqual(unavailable)),
      expect(store.isUp()).resolves.toBe(false),
    ]);
    expect(log.error).toHaveBeenCalledOnce();

    proxy.restore();
    await eventually(() => store.isUp()).toBe(true);
    await write(store, after(turn));
    expect(await store.locks.acquire('name', never())).toHaveProperty('release');
  });

  test('a restart that ends idle and busy connections is recovered from', async () => {
    const url = await createUrl();
    const store = await open(url);
    const writes = Promise.allSettled(Array.from({ length: 300 }, () => write(store, turnOf())));
    await runSql(
      url,
      'select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()',
    );
    const outcomes = await writes;
    await eventually(() => store.isUp()).toBe(true);
    for (const { value, reason } of outcomes) {
      if (value) await eventually(() => store.findTurn(value.turnId)).toEqual(value);
      else expect(reason).toEqual(unavailable);
    }
  });

  test('closing does not hang', async () => {
    const { proxy } = await createProxied();
    const store = await open(proxy.url);
    await store.locks.acquire('name', never());
    proxy.stall();
    await expect(store.close()).resolves.toBeUndefined();
  });
});

test('a fact that is committed after a later one is still counted', async () => {
  const url = await createUrl();
  const store = await open(url);
  const slow = new pg.Client(url);
  await slow.connect();
  await slow.query(
    `begin; insert into router_new_facts (facts) values ('{"calls":[[1,"search",1,null,1]],"turns":[]}')`,
  );
  await store.recordCalls([callFact()]);
  expect(await store.toolAnalytics({})).toMatchObject([{ totalCalls: 1 }]);
  await slow.query('commit');
  await slow.end();
  expect(await store.toolAnalytics({})).toMatchObject([{ totalCalls: 2 }]);
});

describe('locks across instances', () => {
  test('are served in order of arrival', async () => {
    const url = await createUrl();
    const stores = [await open(url), await open(url)];
    const { release } = await stores[0].locks.acquire('name', never());
    expect(await stores[1].locks.isHeld('name')).toBe(true);
    const served = [];
    const waits = [];
    for (const [place, instance] of [1, 0, 0, 1, 0, 1].entries()) {
      const acquired = stores[instance].locks.acquire('name', never());
      waits.push(acquired.then((lock) => served.push(place) && lock.release()));
      await eventually(() => ticketsIn(url)).toBe(place + 2);
    }
    expect(served).toEqual([]);
    await release();
    await Promise.all(waits);
    expect(served).toEqual([0, 1, 2, 3, 4, 5]);
  });

  test('have one holder, however many race for them', async () => {
    const url = await createUrl();
    const stores = [await open(url), await open(url), await open(url)];
    let turn = await write(stores[0], turnOf());
    const takeTurns = async (store) => {
      for (let round = 0; round < 8; round++) {
        const { release } = await store.locks.acquire('name', never());
        turn = await write(store, after(turn));
        await release();
      }
    };
    await Promise.all([...stores, ...stores].map(takeTurns));
    expect(turn.position).toBe(49);
  });

  test("a live holder keeps its lock past the lease, and a dead one's passes on", async () => {
    const { url, proxy } = await createProxied();
    const [holder, other] = [await open(proxy.url, { maxLockMs: 3000 }), await open(url)];
    await holder.locks.acquire('name', never());
    const next = other.locks.acquire('name', never());
    expect(await Promise.race([next, sleep(4000, 'waiting')])).toBe('waiting');
    proxy.cut();
    await (await next).release();
    await open(url);
    await eventually(() => ticketsIn(url)).toBe(0);
  });

  test('an outage fails the waiters, and a release that failed is made afterwards', async () => {
    const { url, proxy } = await createProxied();
    const { locks } = await open(proxy.url);
    const { release } = await locks.acquire('name', never());
    const waiter = locks.acquire('name', never());
    await eventually(() => ticketsIn(url)).toBe(2);
    proxy.cut();
    await expect(waiter).rejects.toEqual(unavailable);
    await release();
    proxy.restore();
    await eventually(() => ticketsIn(url)).toBe(0);
  });

  test('closing gives up the locks', async () => {
    const url = await createUrl();
    const store = await open(url);
    await store.locks.acquire('name', never());
    await store.close();
    expect(await ticketsIn(url)).toBe(0);
  });
});
