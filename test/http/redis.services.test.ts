import { Redis } from 'ioredis';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { ownService } from '../support/own-service.js';
import { startApp, tool } from '../support/test-app.js';

let server, admin, REDIS_URL;

beforeAll(async () => {
  server = await ownService();
  await server.start('redis-server', '--port', String(server.port), '--bind', '127.0.0.1', '--save', '');
  admin = new Redis(server.port);
  await admin.acl('SETUSER', 'app', 'on', '>hunter2', '~*', '+@all');
  REDIS_URL = `redis://app:hunter2@127.0.0.1:${server.port}`;
});
beforeEach(() => admin.flushall());
afterAll(async () => {
  admin.disconnect();
  await server.stop('SIGKILL');
});

it.each([
  ['is full', 'config set maxmemory 1', 'config set maxmemory 0', /OOM/],
  ['is a replica', 'replicaof 127.0.0.1 0', 'replicaof no one', /READONLY/],
  [
    'lacks replicas',
    'config set min-replicas-to-write 1',
    'config set min-replicas-to-write 0',
    /NOREPLICAS/,
  ],
  ['denies writes', 'acl setuser app -@write', 'acl setuser app +@write', /can't run|permission/],
])('a Redis that %s is degraded, said once, until it is mended', async (_fault, spoil, mend, cause) => {
  const settings = { REDIS_URL, API_KEYS: 'user-key:ann:free,other-key:bo:free', RATE_LIMIT_PER_MINUTE: 2 };
  const { get, as, logs } = await startApp({ tools: [tool('ping')], settings });
  const aboutRedis = () => logs.filter(({ message }) => message.includes('Redis'));
  expect((await get('/ready')).body.status).toBe('ready');

  await admin.call(...spoil.split(' '));
  const run = async (key) => (await as(key).post('/tools/ping', {})).status;
  expect([await run('user-key'), await run('user-key'), await run('user-key')]).toEqual([200, 200, 429]);
  expect(aboutRedis()).toMatchObject([{ level: 'warn', cause: expect.stringMatching(cause) }]);
  expect((await get('/ready')).body).toMatchObject({ status: 'degraded', checks: { redis: 'down' } });
  for (let guess = 0; guess < 10; guess++) await run(`guess-${guess}`);
  expect(await run('other-key')).toBe(429);

  await admin.call(...mend.split(' '));
  await expect.poll(async () => (await get('/ready')).body.status, { timeout: 10_000 }).toBe('ready');
  expect(aboutRedis().map(({ level }) => level)).toEqual(['warn', 'info']);
});

it('each assistant has its own counters, under its id if it has one', async () => {
  const firstRunOf = async (identity) => {
    const assistant = { ...identity, instructions: '', tools: [tool('ping')] };
    const { post } = await startApp({ assistant, settings: { REDIS_URL, RATE_LIMIT_PER_MINUTE: 1 } });
    return (await post('/tools/ping', {})).status;
  };
  expect(await firstRunOf({ name: 'shop' })).toBe(200);
  expect(await firstRunOf({ name: 'bank' })).toBe(200);
  expect(await firstRunOf({ name: 'store', id: 'shop' })).toBe(429);
});

describe('a budget of three turns', () => {
  const startInstance = async (name = 'shop') => {
    const { post } = await startApp({
      assistant: { name, instructions: '', tools: [] },
      script: () => ({ text: 'Done.', usage: { inputTokens: 40, outputTokens: 0 } }),
      settings: { REDIS_URL, MODEL: 'gpt-4o', USER_BUDGET_USD_PER_DAY: 0.0003 },
    });
    return async () => (await post('/chat', { message: 'Hello' })).status;
  };

  it("is shared by an assistant's instances, outlives them, and expires", async () => {
    const [first, second] = [await startInstance(), await startInstance()];
    expect([await first(), await second(), await first(), await second(), await first()]).toEqual([
      200, 200, 200, 429, 429,
    ]);
    expect(await (await startInstance())()).toBe(429);
    const [key] = await admin.keys('*:budget:*');
    expect(await admin.ttl(key)).toBeGreaterThan(0);
    expect(await (await startInstance('bank'))()).toBe(200);
  });

  it('goes on from the shared sum while Redis is away, and holds when it is back', async () => {
    const [first, second] = [await startInstance(), await startInstance()];
    expect([await first(), await second()]).toEqual([200, 200]);
    await admin.acl('SETUSER', 'app', '-@all');
    onTestFinished(() => admin.acl('SETUSER', 'app', '+@all'));
    expect([await second(), await second()]).toEqual([200, 429]);
    await admin.acl('SETUSER', 'app', '+@all');
    expect(await second()).toBe(429);
  });
});
