import { trace } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { describe, expect, it, onTestFinished } from 'vitest';
import { calls, startApp, tool } from '../support/test-app.js';

const setBio = () =>
  tool('setBio', { execute: async (_args, { generate }) => (await generate({ prompt: 'Polish' })).value });
const script = () => [calls(['setBio', { bio: 'Call 555-1234' }]), 'Mail me@example.com', { status: 500 }];

describe('a turn can be followed', () => {
  it('in its trace: what was offered and called, what came back, and who replied', async () => {
    const { chat, get } = await startApp({ tools: [setBio(), tool('other')], script: script() });
    const { turnId, toolCalls } = await chat('Change my bio');
    const { body } = await get(`/turns/${turnId}`);
    expect(body).toMatchObject({ userId: 'local', message: 'Change my bio', servedBy: 'local' });
    expect(body.steps.filter(({ type }) => type === 'tool')).toMatchObject([
      { name: 'setBio', arguments: { bio: 'Call 555-1234' }, result: 'Mail me@example.com', ran: true },
    ]);
    expect(body.steps.filter(({ type }) => type === 'model')).toMatchObject([
      { rung: 'primary', round: 1, offered: ['setBio', 'other'] },
      { rung: 'primary', callId: toolCalls[0].id },
      { rung: 'primary', round: 2, error: { status: 500 } },
      { rung: 'local', round: 2 },
    ]);
  });

  it('in the log, by its ids, with contact details masked', async () => {
    const { chat, logs } = await startApp({ tools: [setBio()], script: script() });
    const { conversationId, turnId } = await chat('I am on 07700 900123', { 'x-request-id': 'req-1' });
    const ids = { requestId: 'req-1', conversationId, turnId };
    expect(logs.filter(({ level }) => level === 'info')).toMatchObject([
      { ...ids, message: 'Routed', tools: ['setBio'] },
      {
        ...ids,
        message: 'Tool call',
        outcome: 'ok',
        arguments: '{"bio":"Call [phone]"}',
        result: '"Mail [email]"',
      },
      { ...ids, message: 'Turn finished', userMessage: 'I am on [phone]' },
    ]);
  });

  it('in spans, which hold no text', async () => {
    const exporter = new InMemorySpanExporter();
    trace.setGlobalTracerProvider(
      new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
    );
    onTestFinished(() => trace.disable());
    const { chat } = await startApp({ tools: [setBio()], script: script() });
    await chat('Change my bio');
    const spans = exporter.getFinishedSpans();
    const nameOf = (id) => spans.find((span) => span.spanContext().spanId === id)?.name;
    expect(
      spans.map((span) => [span.name, nameOf(span.parentSpanContext?.spanId), span.attributes['error.type']]),
    ).toEqual([
      ['chat gpt-4o', 'invoke_agent test', undefined],
      ['chat gpt-4o', 'execute_tool setBio', undefined],
      ['execute_tool setBio', 'invoke_agent test', undefined],
      ['chat gpt-4o', 'invoke_agent test', 'server'],
      ['invoke_agent test', undefined, undefined],
    ]);
    expect(JSON.stringify(spans.map(({ attributes }) => attributes))).not.toMatch(/555-1234|my bio/);
  });

  it('by a listener, whose own failure harms nothing', async () => {
    const heard = [];
    const onEvent = async ({ type }, { userId }) => {
      heard.push(`${userId} ${type}`);
      throw new Error('listener');
    };
    const { chat } = await startApp({ script: ['Hi.'], onEvent });
    expect((await chat('Hello')).response).toBe('Hi.');
    expect(heard).toEqual(['local turn_started', 'local text_delta', 'local turn_finished']);
  });
});

describe('analytics and metrics', () => {
  it('put made-up tool names under one label', async () => {
    const { chat, get } = await startApp({
      tools: [tool('a')],
      script: [calls(['a'], ['fake1'], ['fake2']), 'Done.'],
    });
    await chat('Go');
    expect((await get('/analytics/tools')).body.tools).toMatchObject([
      { tool: 'a', totalCalls: 1, errorRate: 0 },
      { tool: '(unknown)', totalCalls: 0, refused: { unknown_tool: 2 } },
    ]);
    const { text } = await get('/metrics');
    expect(text).toContain('tool_router_tool_calls_total{tool="(unknown)",outcome="unknown_tool"} 2');
    expect(text).toContain('tool_router_turns_total{served_by="primary",degraded="false"} 1');
    expect(text).not.toContain('fake');
  });

  it('take a period, and refuse a bad one', async () => {
    const { post, get } = await startApp({ tools: [tool('a')] });
    await post('/tools/a', {});
    const count = async (query) => (await get(`/analytics/tools?${query}`)).body.tools?.length;
    expect([await count('since=2020-01-01&until='), await count('until=2020-01-01T00:00:00+01:00')]).toEqual([
      1, 0,
    ]);
    for (const time of ['2099', '2099-03', '2099-03-01T10:00', '2099-03-01T10:00Z', '2099-03-01T10:00:00.5'])
      expect((await get(`/analytics/tools?since=${time}`)).body, time).toEqual({ tools: [] });
    for (const query of ['since=yesterday', 'since=2020-02-31', 'since=2021-01-01&until=2020-01-01']) {
      expect((await get(`/analytics/tools?${query}`)).body.detail).toContain('since');
    }
  });
});
