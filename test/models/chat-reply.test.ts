import { describe, expect, test } from 'vitest';
import {
  ask,
  chunkedFetch,
  delta,
  eventsText,
  fragment,
  providersWith,
  scripted,
  sse,
  whole,
} from './ask-model.js';

const END = [delta({}, 'tool_calls'), '[DONE]'];
const _ = undefined;
const read = async (step, overrides) => (await scripted([step])).ask({ stream: true, ...overrides });
const wireCall = (id, name, text) => ({ id, function: { name, arguments: text } });

describe('a call', () => {
  test("gets an id of the router's own, whatever the provider gave", async () => {
    const calls = [
      wireCall('', 'pay', '{}'),
      wireCall(_, 'pay', '{}'),
      wireCall('x', 'pay', '{}'),
      wireCall('x', 'lookup', '{}'),
    ];
    const { message } = await read(whole({ tool_calls: calls }));
    const ids = message.calls.map(({ id }) => id);
    expect(new Set(ids).size).toBe(4);
    for (const id of ids) expect(id).toMatch(/^[a-zA-Z0-9]{9}$/);
  });
});

describe('arguments sent as an object keep every digit', () => {
  const given = '{"note":"a \\"}\\" \\\\","ids":[1234567890123456789],"arguments":{"n":-9007199254740993}}';
  const filled = (body) => JSON.stringify(body).replaceAll('"HERE"', given);
  const calls = [wireCall('x', 'pay', 'HERE'), wireCall('y', 'lookup', { q: 1 })];
  const output = calls.map(({ id, function: rest }) => ({ type: 'function_call', call_id: id, ...rest }));
  test.each([
    ['chat', { raw: { body: filled(whole({ tool_calls: calls }).body) } }],
    ['chat', sse(filled(delta({ tool_calls: calls })), ...END)],
    ['responses', { raw: { body: filled({ status: 'completed', output }) } }],
  ])('%s %#', async (MODEL_API, step) => {
    const reply = await (await scripted([step], { MODEL_API })).ask();
    expect(reply.calls).toEqual([`pay ${given}`, 'lookup {"q":1}']);
  });
});

describe('shows only visible text', () => {
  const thinking = { type: 'thinking', thinking: [{ type: 'text', text: 'hm' }] };
  test.each([
    ['from typed parts', [[thinking], [thinking, { type: 'text', text: 'It ' }], 'is 4.'], 'It is 4.'],
    [
      'after a think block whose tags straddle chunks',
      ['\n<th', 'ink>2+2</', 'thi', 'nk>\n', '\nFour.'],
      'Four.',
    ],
    ['keeping a tag that does not lead', ['Write ', '<think>', ' first.'], 'Write <think> first.'],
    ['keeping what only began like a tag', [' <th', 'ree>'], ' <three>'],
    ['keeping half a tag at the end', ['<th'], '<th'],
  ])('%s', async (_name, pieces, text) => {
    const reply = await read(sse(...pieces.map((content) => delta({ content })), delta({}, 'stop')));
    expect(reply).toMatchObject({ text, shown: text });
  });
});

describe('the end of a reply', () => {
  test('is read past chunks with no choices or delta, for its usage', async () => {
    const usage = { prompt_tokens: 7, completion_tokens: 2 };
    const tail = [{ choices: [{ finish_reason: null }] }, { choices: [], usage }, '[DONE]'];
    const reply = await read(sse({ choices: [] }, delta({ content: 'Hi' }, 'length'), ...tail));
    expect(reply).toMatchObject({ text: 'Hi', finish: 'length' });
    expect(reply.attempts).toMatchObject([{ inputTokens: 7, outputTokens: 2, finishReason: 'length' }]);
  });

  test.each(['stop', '', 'end_turn'])('labelled "%s" keeps its calls', async (finish) => {
    const reply = await read(whole({ tool_calls: [wireCall('x', 'pay', '')] }, finish));
    expect(reply).toMatchObject({ calls: ['pay {}'], finish: 'done' });
    expect(reply.message.calls[0].cutOff).toBeUndefined();
  });

  test('that promises calls but has none is retried, then fails', async () => {
    const model = await scripted(() => whole({ content: ' ', tool_calls: [] }, 'tool_calls'), {
      MAX_RETRIES: 2,
    });
    expect((await model.ask()).error.code).toBe('empty_reply');
    expect(model.sent).toHaveLength(3);
  });

  test.each([
    ['at the token limit', [delta({}, 'length')]],
    [
      'relabelled by a gateway',
      [{ choices: [{ finish_reason: 'tool_calls', native_finish_reason: 'length' }] }],
    ],
    ['and then called normal', [delta({}, 'length'), delta({}, 'stop')]],
  ])('cut %s marks every call and completes none', async (_name, ending) => {
    const reply = await read(
      sse(fragment(0, 'x', 'lookup', '{}'), fragment(1, 'y', 'pay', '{"amount":12'), ...ending),
    );
    expect(reply.message.calls).toMatchObject([
      { cutOff: true },
      { cutOff: true, arguments: '{"amount":12' },
    ]);
  });

  test('with no finish reason trusts only whole arguments', async () => {
    const { message } = await read(
      sse(fragment(0, 'x', 'lookup', '{}'), fragment(1, 'y', 'pay', ''), '[DONE]'),
    );
    expect(message.calls.map(({ cutOff }) => cutOff)).toEqual([undefined, true]);
  });

  test('with neither a finish reason nor a last event is a lost connection', async () => {
    expect((await read(sse(fragment(0, 'x', 'pay', '{}')))).error).toMatchObject({
      code: 'network',
      retryable: true,
    });
  });

  test('gathers a refusal', async () => {
    const reply = await read({ refusal: 'I will not.' });
    expect(reply).toMatchObject({ text: 'I will not.', shown: 'I will not.', finish: 'refusal' });
  });
});

describe('the form of a reply', () => {
  const stream = eventsText([delta({ content: 'Hi' }, 'stop')]);
  const plain = JSON.stringify(whole({ content: 'Hi' }).body);
  test.each([
    ['text/event-stream; charset=utf-8', stream],
    ['text/event-stream', `\uFEFF: ping\r\n\r\n${stream.replaceAll('\n', '\r\n')}`],
    ['text/event-stream', stream.trimEnd()],
    ['text/event-stream', plain],
    ['application/json', `\uFEFF \n${plain}`],
    ['text/plain', stream],
  ])('is read whichever was asked for: %s %#', async (contentType, body) => {
    const step = { raw: { contentType, body } };
    expect(await read(step)).toMatchObject({ text: 'Hi', shown: 'Hi' });
    expect(await read(step, { stream: false })).toMatchObject({ text: 'Hi', shown: '' });
  });
});

describe('chunk by chunk', () => {
  function readChunks(chunks, overrides) {
    const fetch = chunkedFetch(() => chunks.map(eventsText));
    return ask(providersWith({ OPENAI_API_KEY: 'k', MODEL_API: 'chat' }, fetch).primary, {
      stream: true,
      ...overrides,
    });
  }

  test('text is emitted once for all the events of a chunk', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((content) => delta({ content }));
    const { events } = await readChunks([[a, b], [c], END]);
    expect(events.flatMap(({ text }) => text ?? [])).toEqual(['ab', 'c']);
  });

  test('a call is announced when its arguments are whole, under its final id', async () => {
    const chunks = [
      [fragment(0, 'x', 'lookup', '{"q":{"a":1}')],
      [fragment(0, _, _, '}')],
      [fragment(1, 'y', 'pay', '{"q":"}')],
      END,
    ];
    const { ready, message } = await readChunks(chunks);
    expect(ready).toEqual([message.calls[0]]);
  });

  test('a call that changes after it was announced gets another id', async () => {
    const { ready, message } = await readChunks([
      [fragment(0, 'x', 'lookup', '{"q":1}')],
      [fragment(0, _, _, '{"q"')],
      END,
    ]);
    expect(message.calls[0].id).not.toBe(ready[0].id);
  });

  test.each([
    ['no arguments yet', ''],
    ['an empty object', '{}'],
    ['broken arguments', '{"q":}'],
  ])('a call with %s holds back those after it', async (_name, text) => {
    const chunks = [[fragment(0, 'x', 'pay', text)], [fragment(1, 'y', 'lookup', '{"q":1}')], END];
    expect((await readChunks(chunks)).ready).toEqual([]);
  });

  test("calls are announced in the reply's order, whichever is whole first", async () => {
    const { ready, message } = await readChunks([
      [fragment(0, 'x', 'pay', '{"q":')],
      [fragment(1, 'y', 'lookup', '{"q":1}')],
      [fragment(0, _, _, '2}')],
      END,
    ]);
    expect(ready.map(({ name }) => name)).toEqual(['pay', 'lookup']);
    expect(ready).toEqual(message.calls);
  });

  test('a call that was announced is taken back when a filter ends the reply', async () => {
    const reply = await readChunks([[fragment(0, 'x', 'lookup', '{"q":1}')], [delta({}, 'content_filter')]]);
    const types = reply.events.map(({ type }) => type).filter((type) => /call_ready|reset|text/.test(type));
    expect(types).toEqual(['call_ready', 'reset', 'text']);
  });

  test('a call that the choice forbids is not announced', async () => {
    const chunks = [[fragment(0, 'x', 'lookup', '{"q":1}')], [fragment(1, 'y', 'pay', '{"q":1}')], END];
    const { ready, calls } = await readChunks(chunks, { toolChoice: { name: 'pay' } });
    expect(ready.map(({ name }) => name)).toEqual(['pay']);
    expect(calls).toEqual(['pay {"q":1}']);
  });
});
