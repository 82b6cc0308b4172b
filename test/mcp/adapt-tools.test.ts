import { expect, test } from 'vitest';
import { calls, tool } from '../support/test-app.js';
import { bareServer, eventually, listed, startWithServers } from './helpers.js';

test('every page of tools gets legal names that lead back to the right tool', async () => {
  const originals = [
    'files.read',
    'files/read',
    'files_read',
    `${'x'.repeat(70)}1`,
    `${'x'.repeat(70)}2`,
    '天気',
  ];
  const { names, run } = await startWithServers({
    'my files': bareServer({ tools: originals.map((name) => listed(name)), pageSize: 2 }),
  });
  const ours = await names();
  for (const name of ours) expect(name).toMatch(/^my_files__[\w-]{1,54}$/);
  expect(await Promise.all(ours.map(async (name) => (await run(name)).result))).toEqual(originals);
});

test("two servers' tools never share a name", async () => {
  const { names } = await startWithServers({
    a: bareServer({ tools: [listed('b__c')] }),
    a__b: bareServer({ tools: [listed('c')] }),
    'a.b': bareServer({ tools: [listed('c')] }),
  });
  expect(new Set(await names()).size).toBe(3);
});

test('a tool that cannot be used is set aside with a warning, and the others reach the model', async () => {
  const tools = [
    listed('own'),
    listed('text', { inputSchema: { type: 'string' } }),
    listed('typo', { inputSchema: { type: 'object', properties: { a: { type: 'strung' } } } }),
    listed('dangling', { inputSchema: { type: 'object', properties: { a: { $ref: '#/$defs/gone' } } } }),
    null,
    listed('list', { inputSchema: { type: 'object', properties: { a: { type: 'array' } } } }),
    listed('list'),
    listed('either', { inputSchema: { anyOf: [{ required: ['a'] }, { required: ['b'] }] } }),
    { name: 'bare', description: null },
  ];
  const { names, run, warnings, chat, post } = await startWithServers(
    { s: bareServer({ tools }) },
    { tools: [tool('s__own')], script: [calls(['s__either', { b: 1 }]), 'Done.'] },
  );
  expect(await names()).toEqual(['s__own', 's__list', 's__either', 's__bare']);
  expect(warnings().map(({ tool }) => tool)).toEqual([undefined, 'own', 'text', 'typo', 'dangling', 'list']);
  expect((await run('s__own')).result).toEqual({ done: 's__own' });
  expect((await post('/tools/s__either', {})).status).toBe(400);
  expect(await chat('Go')).toMatchObject({ servedBy: 'primary', toolCalls: [{ result: 'either' }] });
});

test('tiers, approval and the allow-list apply per server', async () => {
  const tools = ['read', 'wipe', 'hidden', 'off'].map((name) => listed(name));
  const policy = { tools: ['read', 'wipe', 'off'], disabledTools: ['off'], needsApproval: ['wipe', 'wiep'] };
  const server = bareServer({ tools }, { tiers: ['premium'], ...policy });
  const { as, warnings } = await startWithServers(
    { s: server },
    { settings: { API_KEYS: 'free-key:f:free,paid-key:p:premium' }, script: [calls(['s__wipe']), 'Wiped.'] },
  );
  const [free, paid] = [as('free-key'), as('paid-key')];
  expect((await free.get('/tools')).body.tools).toEqual([]);
  expect((await free.post('/tools/s__read', {})).status).toBe(403);
  expect((await paid.get('/tools')).body.tools.map(({ name }) => name)).toEqual(['s__read', 's__wipe']);
  expect(warnings()).toContainEqual(expect.objectContaining({ field: 'needsApproval', stray: ['wiep'] }));

  const { conversationId, toolCalls } = await paid.chat('Wipe it');
  expect(server.heard('tools/call')).toEqual([]);
  await paid.chat({ conversationId, approvals: [{ toolCallId: toolCalls[0].id, approved: true }] });
  expect(server.heard('tools/call')).toMatchObject([{ params: { name: 'wipe' } }]);
});

test.each([
  [undefined, 'awaiting_approval'],
  [true, 'ok'],
])('with trustReadOnlyHint %s, a guessed call is %s', async (trustReadOnlyHint, status) => {
  const tools = [
    listed('forecast', { description: 'Weather forecast.', annotations: { readOnlyHint: true } }),
  ];
  const { chat } = await startWithServers({ s: bareServer({ tools }, { trustReadOnlyHint }) });
  const answer = await chat({ message: 'weather forecast', toolChoice: { name: 's__forecast' } });
  expect(answer.toolCalls).toMatchObject([{ status }]);
});

test('a changed list is picked up', async () => {
  const { names, run } = await startWithServers({ s: bareServer({ tools: [listed('a')] }) });
  await run('s__a', { add: 'b' });
  await eventually(async () => expect(await names()).toEqual(['s__a', 's__b']));
  expect((await run('s__b')).result).toBe('b');
});

test('a schema in an older dialect, or with a stray keyword, is used', async () => {
  const properties = {
    size: { type: 'number', minimum: 0, exclusiveMinimum: true, max: 9 },
    note: { nullable: true },
    cursor: { type: 'integer', maximum: 2 ** 63, default: 2 ** 63 },
  };
  const server = bareServer({ tools: [listed('set', { inputSchema: { type: 'object', properties } })] });
  const { run } = await startWithServers({ s: server });
  await run('s__set', { size: 0 });
  await run('s__set', { size: 1, note: null });
  expect(server.heard('tools/call').map(({ params }) => params.arguments)).toEqual([{ size: 1, note: null }]);
});

test('a rate limit and a timeout apply per server', async () => {
  const policy = { rateLimit: { calls: 12, perSeconds: 60 }, timeoutMs: 300_000 };
  const tools = [listed('ping')];
  const { post, warnings } = await startWithServers(
    { s: bareServer({ tools }, policy) },
    { settings: { TOOL_RATE_LIMIT_PER_MINUTE: 10 } },
  );
  const statuses = [];
  while (statuses.length < 13) statuses.push((await post('/tools/s__ping', {})).status);
  expect(statuses).toEqual([...Array(12).fill(200), 429]);
  expect(warnings()[0].message).toMatch(/^MCP server "s": timeoutMs is 300000/);
});

test("a server's instructions go to the model when its entry asks, for users who may run its tools", async () => {
  const tools = [listed('ping')];
  const env = { API_TOKEN: 'hunter22' };
  const { as, model } = await startWithServers(
    {
      asked: bareServer(
        { tools, instructions: 'Ping first, with hunter22.' },
        { instructions: true, tiers: ['pro'], env },
      ),
      unasked: bareServer({ tools, instructions: 'Ping last.' }),
    },
    { settings: { API_KEYS: 'free-key:f:free,paid-key:p:pro' }, script: ['Hi.', 'Hi.'] },
  );
  await as('paid-key').chat('Hello');
  await as('free-key').chat('Hello');
  const [paid, free] = model.requests.map(({ messages }) => messages[0].content);
  expect(paid).toContain('start with asked__ says this of them:\nPing first, with [secret].');
  expect(paid).not.toContain('Ping last');
  expect(free).not.toContain('Ping first');
});

test('a tool that its entry marks needsModel is not run on a guess', async () => {
  const tools = [
    listed('forecast', { description: 'Weather forecast.', annotations: { readOnlyHint: true } }),
  ];
  const server = bareServer({ tools }, { trustReadOnlyHint: true, needsModel: ['forecast'] });
  const { chat } = await startWithServers({ s: server });
  const { response } = await chat({ message: 'weather forecast', toolChoice: { name: 's__forecast' } });
  expect(response).toContain('without a language model');
  expect(server.heard('tools/call')).toEqual([]);
});
