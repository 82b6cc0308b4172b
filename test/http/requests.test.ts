import { connect } from 'node:net';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { ToolError } from '../../src/index.js';
import { calls, latch, startApp, tool } from '../support/test-app.js';

describe('a bad request to /chat', () => {
  it.each([
    [{}, 'message: is required'],
    [{ message: '' }, 'blank'],
    [{ message: ' \n\u200b' }, 'blank'],
    [{ message: 42 }, 'message: must be a string'],
    [{ message: 'x'.repeat(5001), stream: true }, '5000'],
    [{ message: 'Hi', conversation_id: 'c' }, 'conversationId'],
    [{ message: 'Hi', stream: 'yes' }, 'stream'],
    [{ message: 'Hi', toolChoice: 'always' }, 'toolChoice'],
    [{ approvals: [{ toolCallId: 'a', approved: true }] }, 'conversationId'],
    [{ message: 'Hi', conversationId: 'c', approvals: [{ toolCallId: 'a', approved: true }] }, 'not both'],
    ['"Hi"', 'JSON object'],
    [undefined, 'JSON object'],
    ['{"message": "Hi"', 'not valid JSON'],
    [`{"message": "Hi", "x": ${'['.repeat(50_000)}${']'.repeat(50_000)}}`, 'nested'],
    [{ message: 'x'.repeat(2_000_000) }, '1 MB'],
    ['message=Hi', 'application/json', { 'content-type': 'application/x-www-form-urlencoded' }],
  ])('is a 400 that names the cause, before any model call (%#)', async (body, cause, headers = {}) => {
    const { post, model } = await startApp({ script: [] });
    const response = await post('/chat', body, headers);
    expect(response.headers.get('content-type')).toBe('application/problem+json');
    expect(response.body).toEqual({
      status: 400,
      title: 'Bad Request',
      detail: expect.stringContaining(cause),
      code: expect.any(String),
      requestId: response.headers.get('x-request-id'),
    });
    expect(model.requests).toEqual([]);
  });

  it('is not one of 5000 emoji', async () => {
    const { chat } = await startApp({ script: ['Hi.'] });
    expect((await chat({ message: '😀'.repeat(5000), conversationId: null })).response).toBe('Hi.');
  });

  it.each(['nope', '', 'a\u0000b'])('with the unknown conversation %j is a 404', async (conversationId) => {
    const { post } = await startApp();
    expect((await post('/chat', { message: 'Hi', conversationId, stream: true })).status).toBe(404);
  });
});

describe('POST /tools/:name', () => {
  it('goes through the gate', async () => {
    const tools = [
      tool('add', {
        parameters: z.object({ n: z.number() }),
        execute: ({ n }) => n + 1,
        rateLimit: { calls: 1, perSeconds: 60 },
      }),
      tool('fails', { execute: () => Promise.reject(new ToolError('No.')) }),
      tool('guarded', { needsApproval: true }),
    ];
    const { post, get } = await startApp({ tools });
    expect((await post('/tools/add', { n: 'one' })).body).toMatchObject({
      status: 400,
      detail: expect.stringContaining('n:'),
    });
    expect((await post('/tools/add', { n: 1 })).body).toMatchObject({ name: 'add', status: 'ok', result: 2 });
    const limited = await post('/tools/add', { n: 1 });
    expect([limited.status, Number(limited.headers.get('retry-after')) > 0]).toEqual([429, true]);
    expect(await post('/tools/fails')).toMatchObject({
      status: 200,
      body: { error: { code: 'tool_failed', message: 'No.' } },
    });
    expect((await post('/tools/guarded', {})).status).toBe(403);
    expect((await post('/tools/__proto__', {})).status).toBe(404);
    expect((await post('/tools/%E0', {})).status).toBe(400);
    expect((await get('/analytics/tools')).body.tools).toContainEqual(
      expect.objectContaining({
        tool: 'add',
        totalCalls: 1,
        refused: { invalid_arguments: 1, rate_limited: 1 },
      }),
    );
  });
});

describe('limits', () => {
  const API_KEYS = 'a:ann:free,b:bo:free';

  it('count requests per user', async () => {
    const { as } = await startApp({ settings: { API_KEYS, RATE_LIMIT_PER_MINUTE: 2 } });
    const send = async (key) => (await as(key).post('/chat', { message: 'Hi' })).status;
    expect([await send('a'), await send('a'), await send('a'), await send('b')]).toEqual([
      200, 200, 429, 200,
    ]);
  });

  it('count calls per user and tool, by any route', async () => {
    const settings = { API_KEYS, TOOL_RATE_LIMIT_PER_MINUTE: 2 };
    const { as } = await startApp({
      tools: [tool('x'), tool('y')],
      script: [calls(['x'], ['x', { again: true }], ['y']), 'Done.'],
      settings,
    });
    await as('a').post('/tools/x', {});
    expect((await as('a').chat('Go')).toolCalls.map(({ error }) => error?.code)).toEqual([
      undefined,
      'rate_limited',
      undefined,
    ]);
    expect((await as('b').post('/tools/x', {})).status).toBe(200);
  });

  it('shed turns past the number in flight', async () => {
    const [asked, release] = [latch(), latch()];
    const script = () => asked.open() ?? release.opened;
    const { chat, post } = await startApp({ script, settings: { MAX_TURNS_IN_FLIGHT: 1 } });
    const running = chat('One');
    await asked.opened;
    const shed = await post('/chat', { message: 'Two' });
    expect([shed.status, shed.headers.get('retry-after')]).toEqual([503, '1']);
    release.open('Done.');
    await running;
  });

  it('cut off a stream that is not being read', async () => {
    const big = tool('big', { readOnly: true, execute: () => 'x'.repeat(900_000) });
    const { url, logs } = await startApp({ tools: [big], script: () => calls(...Array(10).fill(['big'])) });
    const body = JSON.stringify({ message: 'Go', stream: true });
    const socket = connect(new URL(url).port, '127.0.0.1').pause();
    socket.write(
      `POST /chat HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
    );
    await vi.waitFor(
      () => expect(logs).toContainEqual(expect.objectContaining({ code: 'cancelled' })),
      20_000,
    );
    expect(big.runs.length).toBeLessThan(50);
    socket.destroy();
  });
});

describe('conversations', () => {
  it('are listed and read in pages', async () => {
    const { chat, get } = await startApp();
    const [first, second] = [await chat('First'), await chat('Second')];
    await chat({ message: 'More', conversationId: second.conversationId });
    const page = (await get('/conversations?limit=1')).body;
    expect(page.conversations).toMatchObject([{ id: second.conversationId, title: 'Second', turnCount: 2 }]);
    const rest = (await get(`/conversations?limit=1&cursor=${page.nextCursor}`)).body;
    expect(rest).toMatchObject({ conversations: [{ id: first.conversationId }], nextCursor: null });
    expect((await get(`/conversations/${second.conversationId}?limit=1`)).body.turns).toMatchObject([
      { message: 'Second' },
    ]);
    for (const query of ['limit=0', 'limit=5000', 'limit=x', 'cursor=x']) {
      expect((await get(`/conversations?${query}`)).status).toBe(400);
    }
  });

  it('when deleted lose their text and keep their counts', async () => {
    const { chat, get, remove } = await startApp({ tools: [tool('a')], script: [calls(['a']), 'Done.'] });
    const { conversationId, turnId } = await chat('Secret');
    expect((await remove(`/conversations/${conversationId}`)).status).toBe(204);
    const gone = [
      get(`/conversations/${conversationId}`),
      get(`/turns/${turnId}`),
      remove(`/conversations/${conversationId}`),
    ];
    expect((await Promise.all(gone)).map(({ status }) => status)).toEqual([404, 404, 404]);
    expect((await get('/analytics/tools')).body.tools).toMatchObject([{ tool: 'a', totalCalls: 1 }]);
    expect((await get('/analytics/turns')).body.total.turns).toBe(1);
  });
});
