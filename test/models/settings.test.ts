import { describe, expect, test } from 'vitest';
import { SetupError } from '../../src/errors.js';
import { calls, scriptedModel, startApp, tool } from '../support/test-app.js';
import { ask, hosted, providersWith, reaching, refusal } from './ask-model.js';

const writer = tool('write', {
  execute: (_args, { generate }) => generate({ prompt: 'Go', temperature: 0.9 }),
});
const assistant = {
  name: 'a',
  instructions: 'Help.',
  tools: [writer],
  temperature: { routing: 0, reply: 0.7 },
};
const STEPS = [calls(['write']), 'Inner.', 'Done.'];
const warningsIn = (logs) => logs.filter(({ level }) => level === 'warn').map(({ message }) => message);

/** The app with a key and no URL, and a scripted server in OpenAI's place. */
async function atOpenAi(script, settings) {
  const model = await scriptedModel(script);
  const given = { OPENAI_API_KEY: 'sk-test-0123456789abcdef', ...settings };
  return { ...(await startApp({ assistant, settings: given, fetch: reaching(model) })), model };
}

describe('at OpenAI', () => {
  const reasoning = (steps) => (body) =>
    'temperature' in body
      ? refusal("Unsupported parameter: 'temperature' is not supported with this model.")
      : steps.shift();

  test('a key and nothing else runs tools on a reasoning model, at a known price', async () => {
    const { chat, model, logs } = await atOpenAi(reasoning([...STEPS]));
    expect(await chat('Go')).toMatchObject({
      response: 'Done.',
      degraded: false,
      usage: { modelCalls: 3, costUsd: expect.closeTo((30 * 0.1 + 15 * 0.5) / 1e6, 9) },
    });
    expect(model.paths).toEqual(Array(4).fill('/v1/responses'));
    expect([model.requests[0].model, warningsIn(logs)]).toEqual(['gpt-6-luna', []]);
  });

  test('a TEMPERATURE that the model does not take is logged once', async () => {
    const { chat, logs } = await atOpenAi(reasoning([...STEPS]), { TEMPERATURE: 0.3 });
    await chat('Go');
    expect(warningsIn(logs)).toEqual([expect.stringContaining('TEMPERATURE')]);
  });

  test('a model with a shutdown date is warned of once, and named when it is gone', async () => {
    const gone = refusal('The model `gpt-4o` does not exist.', 404, { code: 'model_not_found' });
    const { chat, logs } = await atOpenAi([...STEPS, gone], { MODEL: 'gpt-4o' });
    const notice = expect.stringMatching(/2027-01-14. Set MODEL .*gpt-6-luna/);
    expect((await chat('Go')).degraded).toBe(false);
    expect(warningsIn(logs)).toEqual([notice]);
    expect((await chat('Go')).warnings).toContainEqual({ code: 'model_not_found', message: notice });
  });
});

test("another provider's gpt-4o has no such date", async () => {
  const { chat, logs } = await startApp({ script: ['ok'], settings: { MODEL: 'gpt-4o' } });
  await chat('Go');
  expect(warningsIn(logs)).toEqual([]);
});

test("TEMPERATURE and MAX_OUTPUT_TOKENS hold for every call, and a caller's smaller limit stands", async () => {
  const settings = { TEMPERATURE: 0, MAX_OUTPUT_TOKENS: 500 };
  const { chat, post, model } = await startApp({ assistant, script: [...STEPS, 'a', 'b'], settings });
  await chat('Go');
  for (const max_tokens of [50, 5000]) {
    await post('/v1/chat/completions', {
      model: 'a',
      messages: [{ role: 'user', content: 'Go' }],
      max_tokens,
    });
  }
  expect(model.requests.map((body) => body.temperature)).toEqual([0, 0, 0, 0, 0]);
  expect(model.requests.map((body) => body.max_tokens)).toEqual([500, 500, 500, 50, 500]);
});

test.each([
  [{ MODEL_API: 'responses' }, '/v1/responses'],
  [{ MODEL_API: 'responses', FALLBACK_MODEL_API: 'auto' }, '/v1/chat/completions'],
  [{ FALLBACK_MODEL_API: 'responses' }, '/v1/responses'],
])('with %j the fallback is asked at %s', async (settings, path) => {
  const { providers, server } = await hosted(['ok'], { FALLBACK_MODEL: 'b', ...settings });
  await ask(providers.fallback);
  expect(server.paths).toEqual([path]);
});

describe('extra fields and headers', () => {
  test('go to their own model alone, even at one URL', async () => {
    const { providers, server, sent } = await hosted(() => 'ok', {
      OPENAI_API_KEY: 'k',
      MODEL_EXTRA_BODY: '{"top_k": 1}',
      MODEL_HEADERS: '{"X-First": "1", "Authorization": "Token own"}',
      FALLBACK_MODEL: 'b',
      FALLBACK_MODEL_EXTRA_BODY: '{"seed": 2}',
      FALLBACK_MODEL_HEADERS: '{"X-Second": "2"}',
      EMBEDDING_MODEL: 'e',
    });
    for (const model of [providers.primary, providers.fallback, providers.named('small')]) await ask(model);
    await providers.embed(['a'], { signal: new AbortController().signal });
    const _ = undefined;
    const seen = server.headers.map((headers, at) => [
      headers['x-first'],
      headers['x-second'],
      headers.authorization,
      sent[at].top_k,
      sent[at].seed,
    ]);
    expect(seen).toEqual([
      ['1', _, 'Token own', 1, _],
      [_, '2', 'Bearer k', _, 2],
      ['1', _, 'Token own', 1, _],
      ['1', _, 'Token own', _, _],
    ]);
  });

  test("are joined with the router's own", async () => {
    const extra = { reasoning: { summary: 'auto' }, text: { verbosity: 'low' }, include: ['more'] };
    const settings = { MODEL_API: 'responses', REASONING_EFFORT: 'low' };
    const model = await hosted(['{}'], { ...settings, MODEL_EXTRA_BODY: JSON.stringify(extra) });
    await model.ask({ tools: [], outputSchema: { type: 'object' } });
    expect(model.sent[0]).toMatchObject({
      reasoning: { effort: 'low', summary: 'auto' },
      text: { verbosity: 'low', format: { type: 'json_object' } },
      include: ['reasoning.encrypted_content', 'more'],
    });
  });

  test.each(['chat', 'responses'])("win over a request's own extra fields: %s", async (MODEL_API) => {
    const MODEL_EXTRA_BODY = '{"top_p": 0.5, "metadata": {"team": "a"}}';
    const model = await hosted(['ok'], { MODEL_API, MODEL_EXTRA_BODY });
    await model.ask({ extraBody: { top_p: 0.9, user: 'u', metadata: { team: 'b', plan: 'free' } } });
    expect(model.sent[0]).toMatchObject({ top_p: 0.5, user: 'u', metadata: { team: 'a', plan: 'free' } });
  });

  test('make no request that a provider refuses', async () => {
    const MODEL_EXTRA_BODY = '{"max_completion_tokens": 300, "parallel_tool_calls": false}';
    const model = await hosted(() => 'ok', { MODEL_EXTRA_BODY });
    await model.ask({ maxOutputTokens: 900 });
    await model.ask({ maxOutputTokens: 90, tools: [] });
    expect(model.sent.map((body) => [body.max_completion_tokens, body.parallel_tool_calls])).toEqual([
      [300, false],
      [90, undefined],
    ]);
  });

  test.each([
    ['MODEL_EXTRA_BODY', { messages: [] }, 'messages'],
    ['MODEL_EXTRA_BODY', { text: { format: {} } }, 'text.format'],
    ['FALLBACK_MODEL_EXTRA_BODY', { stream: false }, 'stream'],
    ['MODEL_HEADERS', { 'Content-Length': '1' }, 'content-length'],
  ])('that would break the loop stop the start: %s %j', (setting, value, name) => {
    const start = () => providersWith({ OPENAI_API_KEY: 'k', [setting]: JSON.stringify(value) });
    expect(start).toThrow(SetupError);
    expect(start).toThrow(`${setting} must not set "${name}"`);
  });

  test("are scrubbed from a provider's error, however long", async () => {
    const long = 'long.secret-'.repeat(120);
    const MODEL_HEADERS = JSON.stringify({ 'X-Auth': 'Token open-sesame', 'X-Jwt': long });
    const script = [refusal(`Bad token open-sesame or ${long}.`, 401)];
    const { chat, logs } = await startApp({ script, settings: { MODEL_HEADERS } });
    await chat('Go');
    expect(logs).toContainEqual(expect.objectContaining({ detail: 'Bad token [secret] or [secret].' }));
  });
});
