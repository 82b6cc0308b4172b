import { onTestFinished } from 'vitest';
import { parseSettings } from '../../src/config.js';
import { createProviders } from '../../src/models/providers.js';
import { startModelServer } from '../support/model-server.js';

const quiet = { debug() {}, info() {}, warn() {}, error() {} };

export const spec = (name, parameters = { type: 'object', properties: { q: { type: 'string' } } }) => ({
  name,
  description: `The ${name} tool.`,
  parameters,
});

export const user = (text) => ({ role: 'user', text });

/** The history after a reply: the question, the reply as it is after storage, and a result for each call. */
export const after = ({ message }) => [
  user('hi'),
  JSON.parse(JSON.stringify(message)),
  ...message.calls.map(({ id, name }) => ({ role: 'tool', callId: id, name, content: '{}' })),
];

export function providersWith(settings, fetch) {
  const providers = createProviders(parseSettings({ MAX_RETRIES: 0, ...settings }), { fetch });
  onTestFinished(() => providers.close());
  return providers;
}

const TOOLS = [spec('lookup'), spec('pay')];

/** Asks once. Resolves to the reply or the `error`, with the events and some short views of both. */
export async function ask(model, overrides = {}) {
  const events = [];
  const outcome = await model
    .ask({
      instructions: 'Be brief.',
      messages: [user('hi')],
      tools: TOOLS,
      toolChoice: 'auto',
      stream: false,
      signal: new AbortController().signal,
      giveUpAt: performance.now() + 25_000,
      log: quiet,
      emit: (event) => events.push(event),
      ...overrides,
    })
    .catch((error) => ({ error }));
  const of = (type, field = type) =>
    events.filter((event) => event.type === type).map((event) => event[field]);
  return {
    ...outcome,
    events,
    text: outcome.message?.text,
    calls: outcome.message?.calls.map((call) => `${call.name} ${call.arguments}`),
    attempts: of('attempt'),
    warnings: of('warning').map(({ code }) => code),
    ready: of('call_ready', 'call'),
    shown: events.reduce((text, event) => (event.type === 'reset' ? '' : text + (event.text ?? '')), ''),
  };
}

export const HOSTED = 'https://models.test/v1';
export const AZURE = 'https://mine.openai.azure.com/openai/v1';
export const OPENAI = 'https://api.openai.com/v1';

/** A `fetch` that takes a request for any host to the scripted server, and never to that host. */
export const reaching = (server) => (url, init) => {
  const path = /\/(chat\/completions|responses|embeddings)$/.exec(new URL(url).pathname)[0];
  return fetch(server.url + path, init);
};

/**
 * A provider's model on a scripted server. The test fails if the server was sent an invalid request. With an
 * `OPENAI_BASE_URL` in `settings`, the server stands in for that provider.
 */
export async function scripted(script, settings = {}) {
  const server = await startModelServer(script);
  onTestFinished(async () => {
    await server.close();
    if (server.violations.length > 0) throw new Error(server.violations.join('; '));
  });
  const ownFetch = settings.OPENAI_BASE_URL && reaching(server);
  const providers = providersWith({ OPENAI_BASE_URL: server.url, ...settings }, ownFetch);
  return { server, providers, sent: server.requests, ask: (overrides) => ask(providers.primary, overrides) };
}

/** A model that is not local, so that it is asked for a plain reply when the caller wants one. */
export const hosted = (script, settings) => scripted(script, { OPENAI_BASE_URL: HOSTED, ...settings });

export const eventsText = (events) =>
  events.map((event) => `data: ${typeof event === 'string' ? event : JSON.stringify(event)}\n\n`).join('');

export const sse = (...events) => ({ raw: { contentType: 'text/event-stream', body: eventsText(events) } });

export const delta = (fields, finish = null) => ({ choices: [{ delta: fields, finish_reason: finish }] });

export const fragment = (index, id, name, text, extra) =>
  delta({ tool_calls: [{ index, id, function: { name, arguments: text }, ...extra }] });

export const whole = (message, finish = 'stop') => ({
  status: 200,
  body: { choices: [{ message, finish_reason: finish }] },
});

export const refusal = (message, status = 400, fields = {}) => ({
  status,
  body: { error: { message, ...fields } },
});

/** A `fetch` that answers with a stream of exactly these chunks. */
export const chunkedFetch = (chunksOf) => async () =>
  new Response(ReadableStream.from(chunksOf().map((chunk) => Buffer.from(chunk))), {
    headers: { 'content-type': 'text/event-stream' },
  });
