import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { parseSettings } from '../../src/config.js';
import { runCases } from '../../src/eval/run-cases.js';
import { summarise } from '../../src/eval/summarise.js';
import { Engine } from '../../src/router/engine.js';
import { startModelServer } from '../support/model-server.js';

const calling = (name, args = {}) => ({ calls: [{ name, arguments: args }] });
const expecting = (...names) => ({ expect: { tools: names.map((name) => ({ name })) } });
const tool = (name, traits = {}) => ({
  name,
  description: `Do ${name}.`,
  parameters: z.object({ count: z.int().default(3) }),
  execute: vi.fn(() => 'real'),
  ...traits,
});
const weather = () =>
  tool('weather', {
    description: 'Tell the weather forecast.',
    examples: ['what is the weather', 'will it rain', 'weather forecast please'],
    parameters: z.object({}),
    readOnly: true,
    render: () => 'Sunny.',
  });

/** With no `script`, no model is configured. */
async function run({ tools, script, cases, settings = {} }) {
  const server = script && (await startModelServer(script));
  const engine = new Engine({
    assistant: { name: 'test', instructions: '', tools },
    settings: parseSettings({
      DATABASE_URL: ':memory:',
      LOG_LEVEL: 'silent',
      MAX_RETRIES: 0,
      OPENAI_BASE_URL: server?.url,
      ...settings,
    }),
  });
  onTestFinished(() => engine.close().then(server?.close));
  const filled = cases.map((given) => ({ id: 'c', source: 'line 1', history: [], message: 'go', ...given }));
  return runCases(filled, { engine, concurrency: 1 });
}

test('tools that write or need approval never run, yet history and chains go on past them', async () => {
  const tools = [
    tool('pay', { needsApproval: true, rateLimit: { calls: 1, perSeconds: 60 }, result: z.never() }),
    tool('peek', { readOnly: true, needsApproval: true }),
    tool('look', { readOnly: true }),
  ];
  const [result] = await run({
    tools,
    script: [calling('pay'), 'Paid.', calling('pay'), calling('peek'), calling('look'), 'Done.'],
    cases: [{ kind: 'chained', history: ['pay'], ...expecting('pay', 'peek', 'look') }],
  });
  expect(result).toMatchObject({
    passed: true,
    routedBy: 'gpt-4o',
    reply: 'Done.',
    usage: { modelCalls: 6 },
  });
  expect(tools.map(({ execute }) => execute.mock.calls.length)).toEqual([0, 0, 1]);
});

test.each([
  ['Chained ', false],
  ['parallel', true],
])('tools in another order, in a case of the kind %j, give %s', async (kind, passed) => {
  const [result] = await run({
    tools: [tool('a'), tool('b')],
    script: [calling('b'), calling('a'), 'Done.'],
    cases: [{ kind, ...expecting('a', 'b') }],
  });
  expect(result.passed).toBe(passed);
});

test('a corrected call counts once, with its defaults; an uncorrected one has wrong arguments', async () => {
  const bad = calling('a', { count: 'x' });
  const results = await run({
    tools: [tool('a')],
    script: [bad, calling('a'), 'Done.', bad, 'I give up.'],
    cases: [{ expect: { tools: [{ name: 'a', arguments: { count: 3 } }] } }, expecting('a')],
  });
  expect(results).toMatchObject([{ passed: true }, { toolsRight: true, argumentsRight: false }]);
});

test("a handler's failure is no misroute, even when it cuts a chain short", async () => {
  const broken = tool('a', { readOnly: true, execute: () => Promise.reject(new Error('down')) });
  const script = ({ messages }) => {
    const results = messages.filter(({ role }) => role === 'tool');
    if (results.length === 0) return calling('a');
    return results.length === 1 && !results[0].content.includes('failed') ? calling('b') : 'Over.';
  };
  const [result] = await run({ tools: [broken, tool('b')], script, cases: [expecting('a', 'b')] });
  expect(result).toMatchObject({ passed: true, usage: { modelCalls: 5 } });
});

test('the search for tools is not counted, but an invented tool is', async () => {
  const results = await run({
    tools: ['a', 'b', 'c'].map((name) => tool(name)),
    settings: { MAX_TOOLS_PER_REQUEST: 2 },
    script: [calling('searchTools', { query: 'c' }), calling('c'), 'Done.', calling('z'), 'Sorry.'],
    cases: [expecting('c'), expecting()],
  });
  expect(results).toMatchObject([{ passed: true }, { problems: ['expected no tool; got z'] }]);
});

test('each case is credited to whoever chose its tools', async () => {
  const asked = { message: 'what is the weather', ...expecting('weather') };
  const down = { status: 400 };
  const [alone] = await run({ tools: [weather()], cases: [asked] });
  expect(alone).toMatchObject({ passed: true, routedBy: 'embedded router' });

  const [outage, lateOutage] = await run({
    tools: [weather()],
    script: [down, calling('weather'), down],
    cases: [asked, asked],
  });
  expect(outage).toMatchObject({ passed: false, toolsRight: false, routedBy: 'embedded router' });
  expect(outage.error).toContain('The primary model failed');
  expect(lateOutage).toMatchObject({ passed: true, routedBy: 'gpt-4o' });

  const settings = { FALLBACK_MODEL: 'second' };
  const [second] = await run({
    tools: [weather()],
    settings,
    script: [down, calling('weather'), 'Sunny.'],
    cases: [asked],
  });
  expect(second).toMatchObject({ passed: true, routedBy: 'second' });

  const [fast] = await run({
    tools: [weather(), tool('pay')],
    settings: { FAST_PATH: 'on' },
    script: [],
    cases: [asked],
  });
  expect(fast).toMatchObject({ passed: true, routedBy: 'fast path' });
});

test.each([
  [{ exact: '{"n": 1}' }, true],
  [{ exact: '{"N": 1}' }, false],
  [{ contains: ['"N"', '1'] }, true],
  [{ contains: '2' }, false],
  [{ schema: { required: ['n'] } }, true],
  [{ schema: { required: ['m'] } }, false],
])('the reply check %j gives %s', async (reply, passed) => {
  const [result] = await run({ tools: [], script: ['{"n": 1}'], cases: [{ expect: { reply } }] });
  expect(result).toMatchObject({ passed, toolsRight: null });
});

test('a model judges a reply, and with none the case is an error', async () => {
  const judged = { expect: { reply: { judge: 'It is polite.' } } };
  const verdict = (pass) => JSON.stringify({ reason: 'Because.', pass });
  const results = await run({
    tools: [],
    script: ['Hi.', verdict(true), 'No.', verdict(false)],
    cases: [judged, judged],
  });
  expect(results).toMatchObject([
    { passed: true, usage: { modelCalls: 2 } },
    { passed: false, problems: ['the judge says: Because.'] },
  ]);
  const [unjudged] = await run({ tools: [weather()], cases: [judged] });
  expect(unjudged).toMatchObject({ passed: false, error: expect.stringContaining('No model is configured') });
});

test('an expected tool must exist', async () => {
  await expect(run({ tools: [tool('a')], cases: [expecting('b')] })).rejects.toThrow(
    'line 1 expects the tool "b"',
  );
});

test('the summary has precision, recall and confusions', async () => {
  const results = await run({
    tools: [tool('a'), tool('b')],
    script: [calling('a'), 'ok', calling('b'), 'ok', calling('b'), 'ok', 'ok'],
    cases: ['a', 'a', 'a', 'b'].map((name) => expecting(name)),
  });
  expect(summarise('test', results)).toMatchObject({
    accuracy: 0.25,
    tools: [
      { name: 'a', precision: 1, recall: 1 / 3 },
      { name: 'b', precision: 0, recall: 0 },
    ],
    confusions: [
      { expected: 'a', got: 'b', count: 2 },
      { expected: 'b', got: null, count: 1 },
    ],
    usage: { inputTokens: 70 },
  });
});
