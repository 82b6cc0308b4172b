import { describe, expect, test } from 'vitest';
import { after, ask, delta, fragment, hosted, refusal, sse, user, whole } from './ask-model.js';

const END = delta({}, 'tool_calls');
const CALL = fragment(0, 'x', 'pay', '{}');
const signed = (thought_signature) => ({ extra_content: { google: { thought_signature } } });
const said = (text, calls = []) => ({ role: 'assistant', text, calls });
const foreignCall = { message: said('', [{ id: 'abc123XYZ', name: 'pay', arguments: '{}' }]) };

/** The request that follows a reply, once the reply has been stored and loaded. */
async function followUp(step, settings) {
  const model = await hosted([step, 'ok'], settings);
  await model.ask({ messages: after(await model.ask()) });
  return model.sent[1];
}

describe('Chat Completions gets back', () => {
  test('a signature in the place it came in, even from a fragment of its own', async () => {
    const alone = delta({ tool_calls: [signed('on call')] });
    const { messages } = await followUp(sse(CALL, alone, delta(signed('on message')), END));
    expect(messages[2]).toMatchObject({ ...signed('on message'), tool_calls: [signed('on call')] });
  });

  test.each(['reasoning_content', 'reasoning'])('%s, gathered and under its own name', async (name) => {
    const { messages } = await followUp(
      sse(delta({ [name]: 'Let me ' }), delta({ [name]: 'pay.' }), CALL, END),
    );
    expect(messages[2]).toEqual({
      role: 'assistant',
      content: null,
      tool_calls: expect.any(Array),
      [name]: 'Let me pay.',
    });
  });

  test('reasoning details of every kind, rebuilt in order', async () => {
    const text = { type: 'reasoning.text', index: 0 };
    const sealed = ['A', 'B'].map((data) => ({ type: 'reasoning.encrypted', index: 0, data }));
    const pieces = [
      { ...text, text: 'One ' },
      { ...text, text: 'two.' },
      { ...text, signature: 's' },
      ...sealed,
    ];
    const { messages } = await followUp(
      sse(...pieces.map((piece) => delta({ reasoning_details: [piece] })), CALL, END),
    );
    expect(messages[2].reasoning_details).toEqual([{ ...text, text: 'One two.', signature: 's' }, ...sealed]);
  });

  test('its own call ids where they are legal and unique', async () => {
    const calls = ['lookup:0', 'lookup:0', 'v'.repeat(46)].map((id, q) => ({
      id,
      name: 'lookup',
      arguments: { q },
    }));
    const { messages } = await followUp({ calls });
    const ids = messages[2].tool_calls.map(({ id }) => id);
    expect(ids).toEqual(['lookup:0', expect.stringMatching(/^\w{9}$/), expect.stringMatching(/^\w{9}$/)]);
    expect(messages.slice(3).map((message) => message.tool_call_id)).toEqual(ids);
  });
});

test('another model gets neither the extra fields nor the ids', async () => {
  const step = sse(delta({ reasoning_content: 'Hm.' }), fragment(0, 'x', 'pay', '{}', signed('s')), END);
  const model = await hosted([step, 'ok'], { FALLBACK_MODEL: 'other' });
  const reply = await model.ask();
  await ask(model.providers.fallback, { messages: after(reply) });
  expect(model.sent[1].messages[2]).toEqual({
    role: 'assistant',
    content: null,
    tool_calls: [
      { id: reply.message.calls[0].id, type: 'function', function: { name: 'pay', arguments: '{}' } },
    ],
  });
});

test('a provider that refuses its own reasoning is asked without it', async () => {
  const refused = refusal(
    "messages.2.assistant.reasoning_content: property 'reasoning_content' is unsupported",
  );
  const model = await hosted([whole({ content: 'Hi', reasoning_content: 'Hm.' }), refused, 'ok']);
  await model.ask({ messages: [...after(await model.ask()), user('and?')] });
  expect(model.sent[2].messages[2]).toEqual({ role: 'assistant', content: 'Hi' });
});

test.each([
  ['Missing `reasoning_content` field in the assistant message', { reasoning_content: ' ' }],
  [
    'Function call is missing a thought_signature',
    { tool_calls: [signed('skip_thought_signature_validator')] },
  ],
  ['messages[2].content must be a string, not null', { content: '' }],
])("another model's call is completed after: %s", async (words, expected) => {
  const model = await hosted([refusal(words), 'ok']);
  expect((await model.ask({ messages: after(foreignCall) })).text).toBe('ok');
  expect(model.sent[1].messages[2]).toMatchObject(expected);
});

describe('a history with no opaque fields', () => {
  const messages = [...after(foreignCall), said('Paid.'), user('again'), said('Done.'), user('and?')];
  const fromAssistant = (body) => body.messages.filter(({ role }) => role === 'assistant');

  test.each([
    [
      'The `reasoning_content` in the thinking mode must be passed back to the API.',
      (one) => !one.reasoning_content,
    ],
    [
      'thinking is enabled but reasoning_content is missing in assistant tool call message at index 2',
      (one) => one.tool_calls && !one.reasoning_content,
    ],
    [
      'Function call is missing a thought_signature in functionCall parts.',
      (one) => one.tool_calls && !one.tool_calls[0].extra_content,
    ],
  ])('goes on, with one refusal in all, after: %s', async (words, isRefused) => {
    const model = await hosted((body) => (fromAssistant(body).some(isRefused) ? refusal(words) : 'ok'));
    expect((await model.ask({ messages })).text).toBe('ok');
    expect((await model.ask({ messages })).text).toBe('ok');
    expect(model.sent).toHaveLength(3);
  });

  test("keeps the model's own reasoning beside the blanks", async () => {
    const own = whole({ content: 'Hi', reasoning_content: 'Hm.' });
    const model = await hosted([refusal('Missing `reasoning_content` field'), own, 'ok']);
    await model.ask({ messages: [...messages, (await model.ask({ messages })).message, user('so?')] });
    expect(fromAssistant(model.sent[2]).map((one) => one.reasoning_content)).toEqual([' ', ' ', ' ', 'Hm.']);
  });

  test('is valid for the Responses API', async () => {
    const model = await hosted(['ok'], { MODEL_API: 'responses' });
    expect((await model.ask({ messages })).text).toBe('ok');
    expect(model.sent[0].input.filter((item) => 'id' in item)).toEqual([]);
  });
});

test('roles take turns, with no empty message and no user straight after a result', async () => {
  const model = await hosted(['ok']);
  await model.ask({
    messages: [user('a'), said(''), ...after(foreignCall), user('b'), said('c'), said('d'), user('e')],
  });
  expect(model.sent[0].messages.slice(1).map(({ role, content }) => [role, content])).toEqual([
    ['user', 'a\n\nhi'],
    ['assistant', null],
    ['tool', '{}'],
    ['assistant', expect.stringMatching(/\w/)],
    ['user', 'b'],
    ['assistant', 'c\n\nd'],
    ['user', 'e'],
  ]);
});

test('half a character is replaced, and a typed escape is kept', async () => {
  const model = await hosted(['ok']);
  await model.ask({ messages: [user('a\ud83d \\ud83d 😀')] });
  expect(model.sent[0].messages[1].content).toBe('a\uFFFD \\ud83d 😀');
});

describe('the Responses API', () => {
  const settings = { MODEL_API: 'responses' };
  const reasoning = (id, encrypted_content) => ({ type: 'reasoning', id, summary: [], encrypted_content });
  const call = (name) => ({ type: 'function_call', id: `fc_${name}`, call_id: name, name, arguments: '{}' });
  const content = [{ type: 'output_text', text: 'One moment.' }];
  const message = { type: 'message', id: 'msg_1', role: 'assistant', phase: 'commentary', content };
  const output = [reasoning('rs_1', 'A'), message, call('lookup'), reasoning('rs_2', 'B'), call('pay')];
  const plain = (items) => ({ status: 200, body: { status: 'completed', output: items } });
  const done = output.map((item, output_index) => ({
    type: 'response.output_item.done',
    output_index,
    item,
  }));

  test.each([
    ['a plain reply', plain([...output, reasoning('rs_last', 'C')])],
    ['a stream', sse(...done, { type: 'response.completed', response: { output: [] } })],
    ['a stream with only its last event', sse({ type: 'response.completed', response: { output } })],
  ])('stores nothing and gets back the items of %s in order', async (_name, step) => {
    const request = await followUp(step, settings);
    expect(request).toMatchObject({ store: false, include: ['reasoning.encrypted_content'] });
    expect(request.input.slice(1, -2)).toEqual(output);
  });

  test('gets no reasoning by id alone, nor the ids that depend on it', async () => {
    const { input } = await followUp(plain([reasoning('rs_1'), message, call('pay')]), settings);
    expect(input.map(({ type, id }) => id ?? type)).toEqual([
      undefined,
      'message',
      'function_call',
      'function_call_output',
    ]);
  });

  test('gets no reasoning once a call that followed it is gone', async () => {
    const model = await hosted([plain(output), 'ok'], settings);
    await model.ask({ messages: after(await model.ask({ toolChoice: { name: 'lookup' } })) });
    expect(JSON.stringify(model.sent[1].input)).not.toMatch(/rs_|fc_/);
  });

  test.each([false, true])('marks a cut-off call and passes on a refusal (stream: %s)', async (stream) => {
    const cut = { calls: [{ name: 'pay', arguments: '{"amount":12' }], finish: 'length' };
    const model = await hosted([cut, { refusal: 'No, sorry.' }], settings);
    expect((await model.ask({ stream })).message.calls).toMatchObject([{ cutOff: true }]);
    expect(await model.ask({ stream })).toMatchObject({ text: 'No, sorry.', finish: 'refusal' });
  });
});
