import { describe, expect, test } from 'vitest';
import { AZURE, after, ask, hosted, OPENAI, refusal, spec, user, whole } from './ask-model.js';

const PAY = { calls: [{ name: 'pay' }] };
const LOOKUP = { calls: [{ name: 'lookup' }] };
const namesIn = ({ tools }) => tools.map((tool) => tool.function.name);
const strictIn = ({ tools }) => tools.map((tool) => tool.function.strict === true);

test('no optional parameter is sent unasked', async () => {
  const model = await hosted(['ok']);
  await model.ask();
  expect(Object.keys(model.sent[0])).toEqual(['model', 'messages', 'tools']);
});

test.each([{ tools: [], toolChoice: 'required' }, { toolChoice: 'none' }])(
  'with no tool to offer, every tool parameter is left out: %j',
  async (overrides) => {
    const model = await hosted(['ok']);
    await model.ask({ ...overrides, parallelToolCalls: false });
    expect(Object.keys(model.sent[0])).toEqual(['model', 'messages']);
  },
);

test('the Responses API gets each option under its own name', async () => {
  const model = await hosted([PAY], { MODEL_API: 'responses', REASONING_EFFORT: 'low' });
  await model.ask({
    toolChoice: { name: 'pay' },
    parallelToolCalls: false,
    maxOutputTokens: 5,
    tools: [spec('pay', { type: 'object' })],
  });
  expect(model.sent[0]).toMatchObject({
    instructions: 'Be brief.',
    tool_choice: { type: 'function', name: 'pay' },
    parallel_tool_calls: false,
    max_output_tokens: 16,
    reasoning: { effort: 'low' },
    tools: [{ name: 'pay', strict: false }],
  });
});

describe('a refused parameter', () => {
  const extra = (name) => ({
    status: 422,
    body: { detail: [{ loc: ['body', name], msg: 'Extra inputs are not permitted' }] },
  });

  test.each([
    [
      'temperature',
      { temperature: 0 },
      refusal("Unsupported value: 'temperature' does not support 0 with this model."),
    ],
    [
      'parallel_tool_calls',
      { parallelToolCalls: false },
      refusal("Unsupported parameter: 'parallel_tool_calls'."),
    ],
    [
      'max_tokens',
      { maxOutputTokens: 99 },
      refusal("'max_tokens' is not supported. Use 'max_completion_tokens'."),
    ],
    ['stream_options', { stream: true }, extra('stream_options')],
    ['stream', { stream: true }, refusal('Your organization must be verified to stream this model.')],
    ['tool_choice', { toolChoice: 'required' }, refusal('Thinking mode does not support this tool_choice')],
  ])('is given up at once and from then on: %s', async (name, overrides, refused) => {
    const model = await hosted((body) => (name in body ? refused : PAY));
    expect((await model.ask(overrides)).calls).toEqual(['pay {}']);
    await model.ask(overrides);
    expect(model.sent.map((body) => name in body)).toEqual([true, false, false]);
    expect(model.sent[2].max_completion_tokens).toBe(overrides.maxOutputTokens);
  });

  test('of the Responses API is given up too, for a model that does not reason', async () => {
    const refused = refusal('Encrypted content is not supported with this model.', 400, { param: 'include' });
    const model = await hosted([refused, 'ok', 'ok'], { MODEL_API: 'responses' });
    await model.ask();
    await model.ask();
    expect(model.sent.map((body) => 'include' in body)).toEqual([true, false, false]);
  });

  test("is not remembered when one request's value was at fault", async () => {
    const model = await hosted([refusal("Invalid 'temperature': above the maximum."), 'ok', 'ok']);
    await model.ask({ temperature: 9 });
    await model.ask({ temperature: 1 });
    expect(model.sent[2].temperature).toBe(1);
  });

  test('is not remembered when giving it up did not help', async () => {
    const refused = refusal('temperature is not supported');
    const model = await hosted([refused, refused, 'ok']);
    expect((await model.ask({ temperature: 1 })).error.code).toBe('bad_request');
    await model.ask({ temperature: 1 });
    expect(model.sent[2].temperature).toBe(1);
  });

  test('that was never sent causes no second request', async () => {
    const model = await hosted(() => refusal("Unsupported parameter: 'max_tokens'."), { MAX_RETRIES: 2 });
    expect((await model.ask()).attempts).toHaveLength(1);
  });

  test('that sets the reasoning effort is never dropped in silence', async () => {
    const refused = refusal('Unrecognized request argument supplied: reasoning_effort');
    const model = await hosted([refused, 'ok', 'ok'], { REASONING_EFFORT: 'high' });
    expect((await model.ask()).warnings).toEqual(['reasoning_effort_ignored']);
    expect((await model.ask()).warnings).toEqual(['reasoning_effort_ignored']);
  });

  test('is not sent again with the value that was refused', async () => {
    const model = await hosted((body) => (body.temperature > 1 ? refusal('Invalid temperature.') : 'ok'));
    for (const temperature of [1.5, 1.5, 1]) await model.ask({ temperature });
    expect(model.sent.map(({ temperature }) => temperature)).toEqual([1.5, undefined, undefined, 1]);
  });

  test.each([
    '`temperature` is deprecated for this model.',
    'invalid temperature: only 1 is allowed for this model',
    '`temperature` may only be set to 1 when thinking is enabled.',
  ])('is learned once, for that model alone: %s', async (words) => {
    const script = (body) => (body.model !== 'other' && 'temperature' in body ? refusal(words) : 'ok');
    const model = await hosted(script, { FALLBACK_MODEL: 'other' });
    await model.ask({ temperature: 0 });
    await model.ask({ temperature: 0.7 });
    await ask(model.providers.fallback, { temperature: 0 });
    expect(model.sent.map(({ temperature }) => temperature)).toEqual([0, undefined, undefined, 0]);
  });
});

describe('a model that takes tools only by the Responses API', () => {
  const SENT_ON = refusal(
    "Function tools with reasoning_effort are not supported for luna in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.",
  );
  const settings = {
    OPENAI_BASE_URL: AZURE,
    MODEL: 'luna',
    FALLBACK_MODEL: 'other',
    REASONING_EFFORT: 'high',
  };
  const apisOf = ({ server }) => server.paths.map((path) => path.split('/')[2]);

  test.each([
    SENT_ON,
    refusal('This model is only supported in v1/responses and not in v1/chat/completions.', 404),
    refusal('The chatCompletion operation does not work with the specified model, luna.'),
  ])('is asked there from then on, and the other model is not (%#)', async (refused) => {
    const model = await hosted((body) => (body.model === 'luna' && body.messages ? refused : PAY), settings);
    const reply = await model.ask();
    expect(reply).toMatchObject({ calls: ['pay {}'], warnings: [] });
    await model.ask({ messages: after(reply) });
    await ask(model.providers.fallback);
    expect(apisOf(model)).toEqual(['chat', 'responses', 'responses', 'chat']);
    expect(model.sent[2].reasoning).toEqual({ effort: 'high' });
  });

  test('stays on an API that the settings name, and says which setting', async () => {
    const model = await hosted(() => SENT_ON, { ...settings, MODEL_API: 'chat' });
    expect((await model.ask()).error.advice).toBe('Set MODEL_API=auto.');
    expect((await ask(model.providers.fallback)).error.advice).toBe('Set FALLBACK_MODEL_API=auto.');
    expect(apisOf(model)).toEqual(['chat', 'chat']);
  });

  test('is not called unknown when its server has no such API', async () => {
    const model = await hosted((body) => (body.messages ? SENT_ON : { status: 404 }), settings);
    expect((await model.ask()).error).toMatchObject({
      code: 'tools_unsupported',
      advice: expect.stringContaining('OPENAI_BASE_URL'),
    });
  });
});

describe('the tool choice is enforced on the reply', () => {
  test('none drops calls, and a reply with nothing else is empty', async () => {
    const model = await hosted([{ ...PAY, text: 'Paying.' }, PAY]);
    expect(await model.ask({ toolChoice: 'none' })).toMatchObject({ text: 'Paying.', calls: [] });
    expect((await model.ask({ toolChoice: 'none' })).error.code).toBe('empty_reply');
  });

  test('an ignored choice is asked again with that tool alone', async () => {
    const model = await hosted(['Sure.', LOOKUP, PAY], { MAX_RETRIES: 2 });
    const reply = await model.ask({ toolChoice: { name: 'pay' }, stream: true });
    expect(reply).toMatchObject({ calls: ['pay {}'], shown: '', warnings: [] });
    expect(namesIn(model.sent[1])).toEqual(['pay']);
  });

  test('a choice that is ignored to the end gives the reply with a warning', async () => {
    const model = await hosted(() => 'No.', { MAX_RETRIES: 1 });
    expect(await model.ask({ toolChoice: 'required' })).toMatchObject({
      text: 'No.',
      warnings: ['tool_choice_ignored'],
    });
    expect(model.sent).toHaveLength(2);
  });
});

describe('a call written as text', () => {
  const json = '{"name": "pay", "arguments": {}}';

  test.each([`<tool_call>${json}</tool_call>`, json, '[TOOL_CALLS]pay{}'])(
    'is retried once and never run: %s',
    async (text) => {
      const model = await hosted(() => text, { MAX_RETRIES: 3 });
      expect(await model.ask()).toMatchObject({ calls: [], warnings: ['tool_call_as_text'] });
      expect(model.sent).toHaveLength(2);
    },
  );

  test('adds nothing beside the structured call', async () => {
    const model = await hosted([{ ...PAY, text: `<tool_call>${json}</tool_call>` }]);
    expect(await model.ask()).toMatchObject({ calls: ['pay {}'], warnings: [] });
  });
});

describe('tool schemas', () => {
  test('stop being strict for a server that does not know the field', async () => {
    const model = await hosted([refusal('Unknown name "strict" at tools[0].function'), 'ok', 'ok']);
    await model.ask();
    await model.ask({ tools: [spec('another')] });
    expect(model.sent.map(strictIn)).toEqual([[true, true], [false, false], [false]]);
  });

  test('step down for the one tool that is refused, until it is set aside', async () => {
    const refused = refusal("Invalid schema for function 'pay': 'temperature' is not supported.");
    const model = await hosted((body) => (namesIn(body).includes('pay') ? refused : 'ok'));
    expect(await model.ask()).toMatchObject({ text: 'ok', warnings: ['tools_set_aside'] });
    expect(model.sent.map(strictIn)).toEqual([[true, true], [true, false], [true]]);
    expect((await model.ask()).attempts).toHaveLength(1);
  });

  test("lose the keywords beyond a provider's subset", async () => {
    const refused = refusal('Unknown name "const" at tools[0].function_declarations[0].parameters');
    const model = await hosted((body) => (JSON.stringify(body).includes('"const"') ? refused : 'ok'));
    await model.ask({
      tools: [spec('pay', { type: 'object', properties: { in: { type: 'string', const: 'EUR' } } })],
    });
    expect(model.sent.at(-1).tools[0].function.parameters.properties.in).toEqual({
      type: 'string',
      enum: ['EUR'],
    });
  });

  describe('with references', () => {
    const address = { type: 'object', properties: { city: { type: 'string' } }, required: ['city'] };
    const to = (name) => ({ $ref: `#/$defs/${name}` });
    async function sentTo(OPENAI_BASE_URL, properties, $defs) {
      const model = await hosted(['ok'], { OPENAI_BASE_URL, MODEL_API: 'chat' });
      const required = Object.keys(properties);
      await model.ask({ tools: [spec('ship', { type: 'object', properties, required, $defs })] });
      return model.sent[0].tools[0].function.parameters;
    }

    test.each(['http://127.0.0.1:11434/v1', 'https://ollama.test/v1'])(
      'are written out for %s',
      async (url) => {
        const properties = {
          to: { ...to('address'), description: 'Where to.' },
          from: { allOf: [to('address')] },
          via: { type: 'array', items: { anyOf: [to('address'), { type: 'string', const: 'depot' }] } },
          same: { $ref: '#/properties/from' },
        };
        const sent = await sentTo(url, properties, { address });
        expect(sent.properties).toMatchObject({
          to: { ...address, description: 'Where to.' },
          from: address,
          via: { items: { anyOf: [address, { enum: ['depot'] }] } },
          same: address,
        });
        expect(JSON.stringify(sent)).not.toMatch(/\$ref|\$defs|allOf/);
      },
    );

    test('stay short for OpenAI', async () => {
      expect((await sentTo(OPENAI, { to: to('address') }, { address })).properties.to).toEqual(to('address'));
    });

    test('that lead back to themselves are written out once', async () => {
      const node = { type: 'object', properties: { next: to('node') } };
      expect(await sentTo('http://127.0.0.1:11434/v1', { first: to('node') }, { node })).toMatchObject({
        properties: { first: { properties: { next: { ...to('node'), type: 'object' } } } },
        $defs: { node },
      });
    });

    test('that double at every level stay bounded', async () => {
      const level = (at) => ({ type: 'object', properties: { a: to(`d${at + 1}`), b: to(`d${at + 1}`) } });
      const $defs = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`d${at}`, level(at)]));
      const sent = await sentTo('http://127.0.0.1:11434/v1', { top: to('d0') }, { ...$defs, d40: address });
      expect(JSON.stringify(sent).length).toBeLessThan(100_000);
    });
  });

  test('are capped at 128 a request', async () => {
    const model = await hosted(['ok']);
    const { warnings } = await model.ask({ tools: Array.from({ length: 130 }, (_, at) => spec(`t${at}`)) });
    expect(model.sent[0].tools).toHaveLength(128);
    expect(warnings).toEqual(['tools_set_aside']);
  });
});

describe('an output schema', () => {
  const outputSchema = { type: 'object', properties: { score: { type: 'number' } } };
  const formatIn = (body) => (body.response_format ?? body.text?.format)?.type;
  const isInPrompt = (body) => (body.instructions ?? body.messages[0].content).includes('"score"');

  test.each(['chat', 'responses'])(
    'steps down to JSON mode, then the prompt, and remembers (%s)',
    async (api) => {
      const refused = refusal('This response_format type is unavailable now');
      const model = await hosted((body) => (formatIn(body) ? refused : '{}'), { MODEL_API: api });
      await model.ask({ outputSchema, tools: [] });
      await model.ask({ outputSchema, tools: [] });
      expect(model.sent.map(formatIn)).toEqual(['json_schema', 'json_object', undefined, undefined]);
      expect(model.sent.map(isInPrompt)).toEqual([false, true, true, true]);
    },
  );

  test('that is itself refused changes nothing for others', async () => {
    const refused = refusal("Invalid schema for response_format 'answer': 'json_schema' is not supported.");
    const model = await hosted([refused, '{}', '{}'], { OPENAI_BASE_URL: AZURE });
    await model.ask({ outputSchema });
    await model.ask({ outputSchema });
    expect(model.sent.map(formatIn)).toEqual(['json_schema', 'json_object', 'json_schema']);
    expect(strictIn(model.sent[2])).toEqual([true, true]);
  });

  test.each([
    ['http://127.0.0.1:11434/v1', undefined],
    ['http://127.0.0.1:8000/v1', undefined],
    ['https://api.groq.com/openai/v1', undefined],
    [OPENAI, 'json_schema'],
    [AZURE, 'json_schema'],
  ])('beside tools at %s has the format %s', async (OPENAI_BASE_URL, format) => {
    const model = await hosted(() => '{}', { OPENAI_BASE_URL });
    await model.ask({ outputSchema });
    await model.ask({ outputSchema, toolChoice: 'none' });
    expect(model.sent.map(formatIn)).toEqual([format, 'json_schema']);
    expect(isInPrompt(model.sent[0])).toBe(!format);
  });

  test('that is refused beside tools is left out there from then on, for that model', async () => {
    const refused = refusal('json mode cannot be combined with tool/function calling');
    const model = await hosted([refused, '{}', '{}', '{}', '{}'], {
      OPENAI_BASE_URL: AZURE,
      FALLBACK_MODEL: 'b',
    });
    for (const toolChoice of ['auto', 'auto', 'none']) await model.ask({ outputSchema, toolChoice });
    await ask(model.providers.fallback, { outputSchema });
    const strict = 'json_schema';
    expect(model.sent.map(formatIn)).toEqual([strict, undefined, undefined, strict, strict]);
  });

  test('whose root is no object goes in the prompt', async () => {
    const model = await hosted(['[]']);
    await model.ask({ outputSchema: { type: 'array', items: outputSchema } });
    expect([formatIn(model.sent[0]), isInPrompt(model.sent[0])]).toEqual([undefined, true]);
  });
});

test.each([
  [4096, 60_000, ['prompt_truncated']],
  [4096, 16_000, []],
  [100, 60_000, []],
])('%i prompt tokens reported for %i characters warns of %j', async (inputTokens, length, warnings) => {
  const model = await hosted([{ text: 'ok', usage: { inputTokens } }]);
  expect((await model.ask({ messages: [user('x'.repeat(length))] })).warnings).toEqual(warnings);
});

test.each([
  [{ reasoning_details: [{ type: 'reasoning.encrypted', data: 'x'.repeat(60_000) }] }],
  [{ extra_content: { google: { thought_signature: 'x'.repeat(60_000) } } }],
])('ciphertext in a prompt is not taken for text that was cut (%#)', async (fields) => {
  const model = await hosted([
    whole({ content: 'Hi', ...fields }),
    { text: 'ok', usage: { inputTokens: 4096 } },
  ]);
  expect((await model.ask({ messages: [...after(await model.ask()), user('and?')] })).warnings).toEqual([]);
  expect(JSON.stringify(model.sent[1]).length).toBeGreaterThan(60_000);
});
