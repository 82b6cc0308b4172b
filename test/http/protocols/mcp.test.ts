import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as OldTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { eventually } from '../../mcp/helpers.js';
import { latch, startApp, tool } from '../../support/test-app.js';

const info = { name: 'test', version: '1' };
const settings = { API_KEYS: 'free-key:f:free,paid-key:p:premium', ADMIN_API_KEY: 'admin-key' };
const failed = (text) => ({ isError: true, content: [{ text: expect.stringContaining(text) }] });

describe.each([
  ['2.x on the newest protocol', Client, StreamableHTTPClientTransport, { mode: { pin: '2026-07-28' } }],
  ['2.x', Client, StreamableHTTPClientTransport],
  ['1.x', OldClient, OldTransport],
])('client %s', (_name, AnyClient, Transport, versionNegotiation) => {
  async function connect({ url }, key) {
    const client = new AnyClient(info, { versionNegotiation });
    onTestFinished(() => client.close());
    const requestInit = { headers: { authorization: `Bearer ${key}` } };
    await client.connect(new Transport(new URL(`${url}/mcp`), { requestInit }));
    return {
      list: async () => (await client.listTools()).tools,
      call: (name, args) => client.callTool({ name, arguments: args }),
      // The 1.x client takes a result schema before its options.
      watch: (name, onprogress) =>
        client.callTool({ name }, ...(AnyClient === OldClient ? [undefined] : []), { onprogress }),
      close: () => client.close(),
    };
  }

  test("lists the user's tier, whatever form the schemas have", async () => {
    const tools = [
      tool('either', { parameters: z.union([z.object({ a: z.string() }), z.object({ b: z.string() })]) }),
      tool('anything', { readOnly: true, parameters: { properties: { a: true } } }),
      tool('gold', { tiers: ['premium'] }),
    ];
    const app = await startApp({ tools, settings });
    expect(await (await connect(app, 'free-key')).list()).toMatchObject([
      { name: 'either', description: 'The either tool.', annotations: { readOnlyHint: false } },
      { name: 'anything', inputSchema: { type: 'object' }, annotations: { readOnlyHint: true } },
    ]);
    expect(await (await connect(app, 'paid-key')).list()).toHaveLength(3);
    await expect(connect(app, 'wrong-key')).rejects.toThrow();
  });

  test('runs calls as the user, and counts them', async () => {
    const tools = [
      tool('whoami', { execute: (_args, { user }) => ({ id: user.id }) }),
      tool('list', { execute: () => [1n] }),
      tool('nothing', { execute: () => {} }),
    ];
    const app = await startApp({ tools, settings });
    const { call } = await connect(app, 'free-key');
    expect(await call('whoami')).toMatchObject({
      content: [{ type: 'text', text: '{"id":"f"}' }],
      structuredContent: { id: 'f' },
    });
    expect((await call('list')).content).toEqual([{ type: 'text', text: '["1"]' }]);
    expect((await call('nothing')).content).toEqual([{ type: 'text', text: 'null' }]);
    const { body } = await app.as('admin-key').get('/analytics/tools');
    expect(body.tools).toContainEqual(expect.objectContaining({ tool: 'whoami', totalCalls: 1 }));
  });

  test('sends progress while the tool runs', async () => {
    const { opened, open } = latch();
    async function* execute(_args, { progress }) {
      progress('Reading');
      yield { percent: 50 };
      await opened;
      return { rows: 3 };
    }
    const { watch, call } = await connect(
      await startApp({ tools: [tool('export', { execute })], settings }),
      'free-key',
    );
    const heard = [];
    const result = await watch('export', (update) => heard.push(update) === 2 && open());
    expect(heard).toEqual([
      { progress: 1, message: 'Reading' },
      { progress: 2, message: '{"percent":50}' },
    ]);
    expect(result.structuredContent).toEqual({ rows: 3 });
    expect(await call('export')).toEqual(result);
  });

  test('the gate refuses what it refuses elsewhere', async () => {
    const guarded = [
      tool('gold', { tiers: ['premium'] }),
      tool('pay', { needsApproval: true }),
      tool('typed', { parameters: z.object({ id: z.number() }) }),
    ];
    const once = tool('once', { rateLimit: { calls: 1, perSeconds: 60 } });
    const broken = tool('broken', { execute: () => Promise.reject(new Error('private detail')) });
    const app = await startApp({
      tools: [...guarded, once, broken],
      settings: { ...settings, RATE_LIMIT_PER_MINUTE: 7 },
    });
    const { call } = await connect(app, 'free-key');
    expect(await call('gold')).toMatchObject(failed('premium'));
    expect(await call('pay', { approved: true })).toMatchObject(failed('approval'));
    expect(await call('typed', { id: 'x' })).toMatchObject(failed('id:'));
    await expect(call('constructor')).rejects.toMatchObject({ code: -32602 });
    expect((await call('broken')).content).toEqual([{ type: 'text', text: '"broken" failed.' }]);
    await call('once');
    expect(await call('once')).toMatchObject(failed('too often'));
    expect(await call('broken')).toMatchObject(failed('7 requests a minute'));
    expect([...guarded, once].map(({ runs }) => runs.length)).toEqual([0, 0, 0, 1]);
  });

  test('a client that leaves cancels its call', async () => {
    const signals = [];
    const wait = tool('wait', { execute: (_args, { signal }) => new Promise(() => signals.push(signal)) });
    const { call, close } = await connect(await startApp({ tools: [wait], settings }), 'free-key');
    const called = call('wait').catch(() => {});
    await eventually(() => expect(signals).toHaveLength(1));
    await close();
    await called;
    await eventually(() => expect(signals[0].aborted).toBe(true));
  });
});

const accept = { accept: 'application/json, text/event-stream' };
const request = (method, params) => ({ jsonrpc: '2.0', id: 1, method, params });
const resultOf = ({ text }) => JSON.parse(/^data: (.*)$/m.exec(text)[1]).result;

test.each(['2024-11-05', '2025-03-26', '2025-06-18', '2025-11-25'])(
  'protocol %s needs no session: another instance answers the call',
  async (protocolVersion) => {
    const [first, second] = [await startApp(), await startApp({ tools: [tool('ping')] })];
    const hello = request('initialize', { protocolVersion, capabilities: {}, clientInfo: info });
    const greeted = await first.post('/mcp', hello, accept);
    expect(resultOf(greeted)).toMatchObject({ protocolVersion, serverInfo: { name: 'tool-router' } });
    expect(greeted.headers.get('mcp-session-id')).toBeNull();

    const headers = { ...accept, 'mcp-protocol-version': protocolVersion };
    const called = await second.post('/mcp', request('tools/call', { name: 'ping' }), headers);
    expect(resultOf(called).structuredContent).toEqual({ done: 'ping' });
  },
);

test('bad requests are refused', async () => {
  const { get, post } = await startApp();
  const stream = await get('/mcp', accept);
  expect([stream.status, stream.headers.get('allow')]).toEqual([405, 'POST']);
  for (const body of [undefined, '{"jsonrpc', 'null', {}, []]) {
    expect((await post('/mcp', body, accept)).status).toBe(400);
  }
  const foreign = await post('/mcp', request('tools/list'), { ...accept, origin: 'https://example.com' });
  expect(foreign.status).toBe(403);
});

test.each([
  [undefined, false],
  [0, true],
])('with the progress token %s, progress is sent: %s', async (progressToken, isSent) => {
  const { url } = await startApp({
    tools: [tool('export', { execute: (_args, { progress }) => progress('Reading') })],
  });
  const params = { name: 'export', _meta: { progressToken } };
  const response = await fetch(`${url}/mcp`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream' },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }),
  });
  const text = await response.text();
  expect(text).toContain('"result"');
  expect(text.includes('notifications/progress')).toBe(isSent);
});
