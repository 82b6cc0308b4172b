import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { operatorSettings } from '../../src/cli/operator-engine.js';
import { parseSettings } from '../../src/config.js';
import { createRouter } from '../../src/index.js';
import { embedderOf } from '../../src/models/tool-embedder.js';
import { failingCommits } from '../http/protocols/failing-commits.js';
import { startWithSdk } from '../http/protocols/openai-client.js';
import { calls, collectingLogger, latch, scriptedModel, startApp, tool } from '../support/test-app.js';

// At $2.50 for a million tokens.
const costing = (usd, step = { text: 'Done.' }) => ({
  ...step,
  usage: { inputTokens: Math.round(usd * 400_000), outputTokens: 0 },
});
const SETTINGS = { MODEL: 'gpt-4o', USER_BUDGET_USD_PER_DAY: 0.01 };
const REFUSED = { status: 429, body: { code: 'budget_exceeded' } };
const HELLO = { message: 'Hello' };

const start = ({ settings, ...options }) => startApp({ settings: { ...SETTINGS, ...settings }, ...options });

function setClock(time) {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(time) });
  onTestFinished(() => vi.useRealTimers());
}

describe('a user past the budget', () => {
  it('is refused on every route that can spend, while others and the history go on', async () => {
    const ping = tool('ping');
    const { as, model } = await start({
      tools: [ping],
      script: () => costing(0.01),
      settings: { API_KEYS: 'anns-key:ann:free,bobs-key:bob:free' },
    });
    const ann = as('anns-key');
    const { conversationId } = await ann.chat('Hello');
    const mcp = (method, params) =>
      ann.post(
        '/mcp',
        { jsonrpc: '2.0', id: 1, method, params },
        { accept: 'application/json, text/event-stream' },
      );

    for (const refusal of [
      await ann.post('/chat', HELLO),
      await ann.post('/chat', { ...HELLO, conversationId, stream: true }),
      await ann.post('/chat/ui', {
        messages: [{ id: 'a', role: 'user', parts: [{ type: 'text', text: 'Hi' }] }],
      }),
      await ann.post('/tools/ping', {}),
      await mcp('tools/call', { name: 'ping' }),
    ]) {
      expect(refusal).toMatchObject(REFUSED);
      expect(Number(refusal.headers.get('retry-after'))).toBeGreaterThan(0);
    }
    expect([model.requests.length, ping.runs.length]).toEqual([1, 0]);
    expect((await mcp('tools/list')).text).toContain('ping');
    expect((await ann.get(`/conversations/${conversationId}`)).body.turns).toHaveLength(1);
    expect((await as('bobs-key').chat('Hello')).response).toBe('Done.');
  });

  it.each([false, true])('is told so by the openai SDK with no retry (stream: %s)', async (stream) => {
    const { sdk, chat, logs } = await startWithSdk({ script: [costing(0.01)], settings: SETTINGS });
    await chat('Hello');
    const body = { model: 'any', messages: [{ role: 'user', content: 'Hi' }], stream };
    await expect(sdk('unused', 2).chat.completions.create(body)).rejects.toMatchObject({
      status: 429,
      code: 'budget_exceeded',
      type: 'insufficient_quota',
    });
    expect(logs.filter(({ code }) => code === 'budget_exceeded')).toHaveLength(1);
  });

  it('is refused by router.chat', async () => {
    const model = await scriptedModel([costing(0.01)]);
    const router = createRouter({
      assistant: { name: 'test', instructions: '', tools: [] },
      settings: { ...SETTINGS, DATABASE_URL: ':memory:', OPENAI_BASE_URL: model.url },
      logger: collectingLogger(),
    });
    onTestFinished(() => router.close());
    await router.chat(HELLO);
    await expect(router.chat(HELLO)).rejects.toMatchObject({ code: 'budget_exceeded', status: 429 });
  });

  it('still collects a stored answer', async () => {
    const { chat, post } = await start({ script: [costing(0.02)] });
    const answer = await chat('Hello', { 'idempotency-key': 'one' });
    expect(await chat('Hello', { 'idempotency-key': 'one' })).toEqual(answer);
    expect(await post('/chat', HELLO, { 'idempotency-key': 'two' })).toMatchObject(REFUSED);
  });

  it('collects the answer to a body that is too large to be read unchecked', async () => {
    const { chat, post } = await start({ script: [costing(0.02)] });
    const data = Buffer.from('word '.repeat(250_000)).toString('base64');
    const body = { ...HELLO, attachments: [{ mediaType: 'text/plain', name: 'a.txt', data }] };
    const answer = await chat(body, { 'idempotency-key': 'one' });
    expect(await chat(body, { 'idempotency-key': 'one' })).toEqual(answer);
    expect(await post('/chat', body, { 'idempotency-key': 'two' })).toMatchObject(REFUSED);
  });

  it('keeps a waiting approval until the next UTC day', async () => {
    setClock('2027-03-01T23:58:00Z');
    const pay = tool('pay', { needsApproval: true });
    const { chat, post } = await start({ tools: [pay], script: [costing(0.01, calls(['pay'])), 'Paid.'] });
    const { conversationId, toolCalls } = await chat('Pay');
    const approval = { conversationId, approvals: [{ toolCallId: toolCalls[0].id, approved: true }] };
    const refusal = await post('/chat', approval);
    expect(refusal).toMatchObject(REFUSED);
    expect(refusal.headers.get('retry-after')).toBe('120');
    expect(await post('/chat', { ...HELLO, conversationId })).toMatchObject(REFUSED);
    expect(pay.runs).toEqual([]);

    vi.setSystemTime(new Date('2027-03-02T00:00:00Z'));
    expect(await chat(approval)).toMatchObject({ response: 'Paid.', toolsCalled: ['pay'] });
  });

  it('has a running turn finished, whose costs so far already refuse the next', async () => {
    const { open, opened } = latch();
    const slow = tool('slow', { execute: () => opened });
    const { chat, post } = await start({
      tools: [slow],
      script: [costing(0.01, calls(['slow'])), 'Finished.'],
    });
    const running = chat('Go');
    await expect.poll(() => slow.runs.length).toBe(1);
    expect(await post('/chat', HELLO)).toMatchObject(REFUSED);
    open('ok');
    expect(await running).toMatchObject({ response: 'Finished.', degraded: false });
  });

  it('cannot queue turns on one conversation to get round it', async () => {
    const { chat, post } = await start({ script: ['Hi.', costing(0.01, { text: 'Dear.', delayMs: 50 })] });
    const { conversationId } = await chat('Hello');
    const replies = await Promise.all([1, 2, 3].map(() => post('/chat', { ...HELLO, conversationId })));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 429, 429]);
  });
});

describe('the budget is charged for', () => {
  it('costs far below a cent', async () => {
    const { post } = await start({
      script: () => costing(0.0000025),
      settings: { USER_BUDGET_USD_PER_DAY: '0.00001' },
    });
    const statuses = [];
    for (let n = 0; n < 5; n++) statuses.push((await post('/chat', HELLO)).status);
    expect(statuses).toEqual([200, 200, 200, 200, 429]);
  });

  it('generate inside a tool', async () => {
    const write = tool('write', { execute: (_args, { generate }) => generate({ prompt: 'Write' }) });
    const { post } = await start({ tools: [write], script: [costing(0.01)] });
    expect((await post('/tools/write', {})).status).toBe(200);
    expect(await post('/tools/write', {})).toMatchObject(REFUSED);
  });

  it('embeddings', async () => {
    const find = tool('find', {
      execute: async (_args, context) =>
        (await embedderOf(context)(['some words'], { signal: context.signal })).length,
    });
    const { post } = await start({
      tools: [find],
      script: [],
      settings: { EMBEDDING_MODEL: 'text-embedding-3-small', USER_BUDGET_USD_PER_DAY: 1e-8 },
    });
    expect((await post('/tools/find', {})).body.result).toBe(1);
    expect(await post('/tools/find', {})).toMatchObject(REFUSED);
  });

  it('a failed attempt that used tokens, but not one that used none', async () => {
    const { chat, post } = await start({
      script: [{ status: 500 }, costing(0.01, { text: '' })],
      settings: { USER_BUDGET_USD_PER_DAY: 1e-9 },
    });
    for (let n = 0; n < 2; n++) expect((await chat('Hello')).degraded).toBe(true);
    expect(await post('/chat', HELLO)).toMatchObject(REFUSED);
  });

  it('a turn whose commit failed', async () => {
    const { post } = await start({ script: [costing(0.01)] });
    failingCommits();
    expect((await post('/chat', HELLO)).status).toBe(503);
    expect(await post('/chat', HELLO)).toMatchObject(REFUSED);
  });

  it('a stream that its user left before the token counts came', async () => {
    const { url, get, post, logs } = await start({
      script: [{ text: `${'a'.repeat(4000)} b`, stall: true }],
    });
    const response = await fetch(`${url}/chat`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ ...HELLO, stream: true }),
    });
    let text = '';
    for await (const chunk of response.body) {
      text += Buffer.from(chunk);
      if (text.includes('text_delta')) break;
    }
    const finished = () => logs.find(({ message }) => message === 'Turn finished');
    await expect.poll(finished).toBeDefined();
    expect(await post('/chat', HELLO)).toMatchObject(REFUSED);
    const { steps } = (await get(`/turns/${finished().turnId}`)).body;
    expect(steps[0].estimatedUsd).toBeCloseTo(0.01, 3);
  });
});

it('says once for each model that an unknown price cannot be counted', async () => {
  const write = tool('write', {
    execute: (_args, { generate }) => generate({ prompt: 'Write', model: 'other-homebrew' }),
  });
  const { chat, post, logs } = await start({
    tools: [write],
    script: () => costing(1),
    settings: { MODEL: 'homebrew' },
  });
  for (let n = 0; n < 2; n++) {
    await chat('Hello');
    await post('/tools/write', {});
  }
  expect(logs.filter(({ message }) => message.includes('USER_BUDGET_USD_PER_DAY'))).toMatchObject([
    { level: 'error', model: 'homebrew' },
    { level: 'error', model: 'other-homebrew' },
  ]);
});

it.each(['0', '-1', '$5', '0,5', '2000000'])('refuses a budget of %s', (value) => {
  expect(() => parseSettings({ USER_BUDGET_USD_PER_DAY: value })).toThrow(/^USER_BUDGET_USD_PER_DAY must /);
});

it("does not hold for the operator's commands", () => {
  vi.stubEnv('USER_BUDGET_USD_PER_DAY', '0.5');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(operatorSettings().USER_BUDGET_USD_PER_DAY).toBeUndefined();
});
