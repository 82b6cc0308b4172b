import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { ToolError } from '../../../src/index.js';
import { ResultCache } from '../../../src/router/gate/result-cache.js';
import { calls, resultsSent, tool } from '../../support/test-app.js';
import { approve, broken, codesOf, hookedApp, namesOffered, SHOW, showCustomer, ui } from './hooked-app.js';

const byHeader = { authenticate: (request) => ({ id: request.get('x-user') ?? 'ann' }) };

describe('enabled', () => {
  it.each([false, async () => false, broken])(
    'false is neither offered nor runnable by any route (%#)',
    async (enabled) => {
      const tools = [showCustomer({ enabled }), tool('other'), tool('gold', { enabled, tiers: ['gold'] })];
      const app = await hookedApp({
        tools,
        script: [calls(['showCustomer', { id: 'C1' }]), 'No.', { status: 500 }],
        ...byHeader,
      });
      expect((await app.stream('Show')).answer.toolCalls[0].error.code).toBe('unknown_tool');
      expect(namesOffered(app.model.requests[0])).toEqual(['other']);
      expect(app.sent()).not.toContain('gold');
      expect(await app.chat(SHOW)).toMatchObject({ servedBy: 'local', toolCalls: [] });
      expect((await app.post('/chat', { message: SHOW, toolChoice: { name: 'showCustomer' } })).status).toBe(
        400,
      );
      expect((await app.post('/tools/showCustomer', { id: 'C1' })).status).toBe(404);
      await app.mcp('tools/call', { name: 'showCustomer', arguments: { id: 'C1' } });
      for (const { text } of [await app.get('/tools'), await app.mcp('tools/list')])
        expect(text).toMatch(/^(?!.*customer).*other/is);
      expect((await app.get('/assistant')).body.starters).toEqual([]);
      expect(tools[0].runs).toEqual([]);
    },
  );

  it('is asked again after an approval', async () => {
    const tools = [tool('pay', { needsApproval: true, enabled: ({ context }) => !context })];
    const app = await hookedApp({
      tools,
      context: (request) => request.get('x-off'),
      script: [calls(['pay']), 'No.'],
    });
    const answer = await app.chat(approve(await app.chat('Pay')), { 'x-off': '1' });
    expect([answer.toolCalls[0].status, tools[0].runs]).toEqual(['error', []]);
  });
});

describe('forModel', () => {
  const whole = { count: 2, rows: ['row-one', 'x'.repeat(9000)] };
  const report = (forModel = async ({ count }) => ({ count })) =>
    tool('report', { execute: () => whole, forModel });

  it('is what the model sees, now and later, while the client gets the whole result', async () => {
    const app = await hookedApp({ tools: [report()], script: [calls(['report']), 'Two.', 'Still two.'] });
    const answer = await app.chat('Report');
    await app.chat({ message: 'Again?', conversationId: answer.conversationId });
    expect(answer.toolCalls[0].result).toEqual(whole);
    expect(resultsSent(app.model)).toEqual([{ count: 2 }]);
    expect(app.sent()).not.toContain('row-one');
    expect((await app.post('/tools/report')).body.result).toEqual(whole);
  });

  it('is all that a plain reply lists in an outage, since later models read that reply', async () => {
    const execute = () => ({ state: 'sent', town: 'Leeds' });
    const tools = [tool('track', { readOnly: true, execute, forModel: ({ state }) => ({ state }) })];
    const app = await hookedApp({ tools, script: [calls(['track']), { status: 500 }, 'Yes.'] });
    const { conversationId, response, toolCalls } = await app.chat('Track');
    expect([response, toolCalls[0].result]).toEqual([
      'Here is the result of "track":\n- state: sent',
      execute(),
    ]);
    expect((await app.chat({ conversationId, message: 'Sure?' })).response).toBe('Yes.');
    expect(app.sent()).not.toContain('Leeds');
  });

  it('holds for the whole results that useChat sends back', async () => {
    const app = await hookedApp({ tools: [report(), tool('plain')], script: ['Still two.'] });
    const part = (name, rest) => ({
      type: `tool-${name}`,
      toolCallId: name,
      input: {},
      state: 'output-available',
      ...rest,
    });
    const parts = [
      part('report', { output: whole }),
      part('report', { state: 'output-error', errorText: 'Down.' }),
      part('plain', { output: 'y'.repeat(9000) }),
    ];
    await app.post('/chat/ui', {
      messages: [ui('user', 'Report'), ui('assistant', ...parts, 'Two.'), ui('user', 'Again?')],
    });
    expect(resultsSent(app.model)).toMatchObject([
      { count: 2 },
      { error: { message: 'Down.' } },
      { truncated: true },
    ]);
    expect(app.sent()).not.toContain('row-one');
  });

  it('shows the model nothing of the result when it fails', async () => {
    const app = await hookedApp({ tools: [report(broken)], script: [calls(['report']), 'Done.'] });
    const answer = await app.chat('Report');
    expect([answer.toolCalls[0].result, codesOf(answer)]).toEqual([whole, ['hook_failed']]);
    expect(app.sent()).not.toContain('row-one');
  });
});

describe('cache', () => {
  const lookUp = (traits) =>
    tool('lookUp', {
      readOnly: true,
      cache: { seconds: 60 },
      parameters: z.object({ id: z.number(), full: z.boolean().default(false) }),
      execute: ({ id }, { user }) => ({ id, of: user.id, tags: [] }),
      ...traits,
    });

  it('keeps a result per user and arguments, until that user has a side effect', async () => {
    const tools = [lookUp({ rateLimit: { calls: 3, perSeconds: 60 } }), tool('change')];
    const app = await hookedApp({ tools, ...byHeader });
    const ask = async (args, user) =>
      (await app.post('/tools/lookUp', args, { 'x-user': user })).body.result.of;
    const owners = [
      await ask({ id: 1 }, 'ann'),
      await ask({ full: false, id: 1 }, 'ann'),
      await ask({ id: 1 }, 'bo'),
      await ask({ id: 2 }, 'ann'),
    ];
    expect(owners).toEqual(['ann', 'ann', 'bo', 'ann']);
    expect(tools[0].runs).toHaveLength(3);
    await app.post('/tools/change', {}, { 'x-user': 'ann' });
    await ask({ id: 1 }, 'ann');
    await ask({ id: 1 }, 'bo');
    expect(tools[0].runs).toHaveLength(4);
  });

  it('stands behind the hooks, which cannot change what it keeps', async () => {
    const tools = [lookUp()];
    const hooks = {
      beforeTool: ({ context }) => context && { deny: 'No.' },
      afterTool: ({ result }) => void result.tags.push('seen'),
    };
    const app = await hookedApp({ tools, hooks, context: (request) => request.get('x-deny') });
    for (let count = 0; count < 3; count++)
      expect((await app.post('/tools/lookUp', { id: 1 })).body.result.tags).toEqual(['seen']);
    expect((await app.post('/tools/lookUp', { id: 1 }, { 'x-deny': '1' })).status).toBe(403);
    expect(tools[0].runs).toHaveLength(1);
  });

  it('keeps no failure, and nothing past its time', async () => {
    const execute = () => (tools[0].runs.length === 1 ? Promise.reject(new ToolError('Down.')) : 'up');
    const tools = [lookUp({ cache: { seconds: 0.05 }, execute })];
    const app = await hookedApp({ tools });
    await app.post('/tools/lookUp', { id: 1 });
    expect((await app.post('/tools/lookUp', { id: 1 })).body.result).toBe('up');
    await sleep(120);
    await app.post('/tools/lookUp', { id: 1 });
    expect(tools[0].runs).toHaveLength(3);
  });

  it('is bounded in size', () => {
    const cache = new ResultCache();
    for (let at = 0; at < 40; at++) cache.set(`text${at}`, 'x'.repeat(500_000), 60);
    cache.set('bytes', { file: Buffer.alloc(2_000_000) }, 60);
    expect(['text0', 'text39', 'bytes'].map((key) => Boolean(cache.get(key)))).toEqual([false, true, false]);
  });

  it("is refused on a side effect, and a tool's own field of that name is left alone", async () => {
    await expect(hookedApp({ tools: [lookUp({ readOnly: false })] })).rejects.toThrow(/cache needs readOnly/);
    const app = await hookedApp({ tools: [tool('own', { cache: new Map() })] });
    expect((await app.post('/tools/own')).body.status).toBe('ok');
  });
});

describe('progress and log', () => {
  const streamOf = async (execute) => {
    const app = await hookedApp({
      tools: [tool('work', { execute })],
      script: [calls(['work']), { text: 'Done.', delayMs: 50 }],
    });
    const { events, answer } = await app.stream('Work');
    return { app, answer, told: events.filter(({ type }) => type.startsWith('tool_')) };
  };

  it('progress goes to the client between the start and the end of the call, and nowhere else', async () => {
    const { app, answer, told } = await streamOf((_args, { progress }) => {
      progress({ step: 'half-way', big: 1n });
      setTimeout(progress, 5, 'too late');
    });
    expect(told.map(({ type }) => type)).toEqual(['tool_started', 'tool_progress', 'tool_finished']);
    expect(told[1].data).toEqual({
      id: answer.toolCalls[0].id,
      name: 'work',
      data: { step: 'half-way', big: '1' },
    });
    expect(app.sent() + (await app.kept(answer))).not.toContain('half-way');
  });

  it("each of a generator's values is progress, within a bound", async () => {
    const { answer, told } = await streamOf(async function* () {
      for (let at = 0; at < 30_000; at++) yield at;
    });
    expect(told.slice(1, 3).map(({ data }) => data.data)).toEqual([0, 1]);
    expect(told.length).toBeLessThan(10_000);
    expect(answer.toolCalls[0].result).toBe(29_999);
  });

  it("log lines carry the call's ids", async () => {
    const { app, answer } = await streamOf((_args, { log }) => log.info('Charged', { cents: 5 }));
    const { conversationId, turnId, toolCalls } = answer;
    expect(app.logs.find(({ message }) => message === 'Charged')).toMatchObject({
      cents: 5,
      conversationId,
      turnId,
      tool: 'work',
      callId: toolCalls[0].id,
      requestId: expect.any(String),
    });
  });
});
