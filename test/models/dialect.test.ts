import { describe, expect, test } from 'vitest';
import { refusal, scripted, spec, user } from './ask-model.js';

const PAY = { calls: [{ name: 'pay' }] };
const LOOKUP = { calls: [{ name: 'lookup' }] };
const namesIn = ({ tools }) => tools.map((tool) => tool.function.name);
const strictIn = ({ tools }) => tools.map((tool) => tool.function.strict === true);

test('no optional parameter is sent unasked', async () => {
  const model = await scripted(['ok']);
  await model.ask();
  expect(Object.keys(model.sent[0])).toEqual(['model', 'messages', 'tools']);
});

test.each([{ tools: [], toolChoice: 'required' }, { toolChoice: 'none' }])(
  'with no tool to offer, every tool parameter is left out: %j',
  async (overrides) => {
    const model = await scripted(['ok']);
    await model.ask({ ...overrides, parallelToolCalls: false });
    expect(Object.keys(model.sent[0])).toEqual(['model', 'messages']);
  },
);

test('the Responses API gets each option under its own name', async () => {
  const model = await scripted([PAY], { MODEL_API: 'responses', REASONING_EFFORT: 'low' });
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
    const model = await scripted((body) => (name in body ? refused : PAY));
    expect((await model.ask(overrides)).calls).toEqual(['pay {}']);
    await model.ask(overrides);
    expect(model.sent.map((body) => name in body)).toEqual([true, false, false]);
    expect(model.sent[2].max_completion_tokens).toBe(overrides.maxOutputTokens);
  });

  test('of the Responses API is given up too, for a model that does not reason', async () => {
    const refused = refusal('Encrypted content is not supported with this model.', 400, { param: 'include' });
    const model = await scripted([refused, 'ok', 'ok'], { MODEL_API: 'responses' });
    await model.ask();
    await model.ask();
    expect(model.sent.map((body) => 'include' in body)).toEqual([true, false, false]);
  });

  test("is not remembered when one request's value was at fault", async () => {
    const model = await scripted([refusal("Invalid 'temperature': above the maximum."), 'ok', 'ok']);
    await model.ask({ temperature: 9 });
    await model.ask({ temperature: 1 });
    expect(model.sent[2].temperature).toBe(1);
  });

  test('is not remembered when giving it up did not help', async () => {
    const refused = refusal('temperature is not supported');
    const model = await scripted([refused, refused, 'ok']);
    expect((await model.ask({ temperature: 1 })).error.code).toBe('bad_request');
    await model.ask({ temperature: 1 });
    expect(model.sent[2].temperature).toBe(1);
  });

  test('that was never sent causes no second request', async () => {
    const model = await scripted(() => refusal("Unsupported parameter: 'max_tokens'."), { MAX_RETRIES: 2 });
    expect((await model.ask()).attempts).toHaveLength(1);
  });

  test('that sets the reasoning effort is never dropped in silence', async () => {
    const refused = refusal('Unrecognized request argument supplied: reasoning_effort');
    const model = await scripted([refused, 'ok', 'ok'], { REASONING_EFFORT: 'high' });
    expect((await model.ask()).warnings).toEqual(['reasoning_effort_ignored']);
    expect((await model.ask()).warnings).toEqual(['reasoning_effort_ignored']);
  });

  test('that belongs on the other API says so, and reasoning stays as it is', async () => {
    const refused = refusal(
      "Function tools with reasoning_effort are not supported. Use /v1/responses or set it to 'none'.",
    );
    const model = await scripted([refused], { REASONING_EFFORT: 'high' });
    expect((await model.ask()).error).toMatchObject({
      code: 'tools_unsupported',
      advice: 'Set MODEL_API=responses.',
    });
    expect(model.sent).toHaveLength(1);
  });
});

describe('the tool choice is enforced on the reply', () => {
  test('none drops calls, and a reply with nothing else is empty', async () => {
    const model = await scripted([{ ...PAY, text: 'Paying.' }, PAY]);
    expect(await model.ask({ toolChoice: 'none' })).toMatchObject({ text: 'Paying.', calls: [] });
    expect((await model.ask({ toolChoice: 'none' })).error.code).toBe('empty_reply');
  });

  test('an ignored choice is asked again with that tool alone', async () => {
    const model = await scripted(['Sure.', LOOKUP, PAY], { MAX_RETRIES: 2 });
    const reply = await model.ask({ toolChoice: { name: 'pay' }, stream: true });
    expect(reply).toMatchObject({ calls: ['pay {}'], shown: '', warnings: [] });
    expect(namesIn(model.sent[1])).toEqual(['pay']);
  });

  test('a choice that is ignored to the end gives the reply with a warning', async () => {
    const model = await scripted(() => 'No.', { MAX_RETRIES: 1 });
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
      const model = await scripted(() => text, { MAX_RETRIES: 3 });
      expect(await model.ask()).toMatchObject({ calls: [], warnings: ['tool_call_as_text'] });
      expect(model.sent).toHaveLength(2);
    },
  );

  test('adds nothing beside the structured call', async () => {
    const model = await scripted([{ ...PAY, text: `<tool_call>${json}</tool_call>` }]);
    expect(await model.ask()).toMatchObject({ calls: ['pay {}'], warnings: [] });
  });
});

describe('tool schemas', () => {
  test('stop being strict for a server that does not know the field', async () => {
    const model = await scripted([refusal('Unknown name "strict" at tools[0].function'), 'ok', 'ok']);
    await model.ask();
    await model.ask({ tools: [spec('another')] });
    expect(model.sent.map(strictIn)).toEqual([[true, true], [false, false], [false]]);
  });

  test('step down for the one tool that is refused, until it is set aside', async () => {
    const refused = refusal("Invalid schema for function 'pay': 'temperature' is not supported.");
    const model = await scripted((body) => (namesIn(body).includes('pay') ? refused : 'ok'));
    expect(await model.ask()).toMatchObject({ text: 'ok', warnings: ['tools_set_aside'] });
    expect(model.sent.map(strictIn)).toEqual([[true, true], [true, false], [true]]);
    expect((await model.ask()).attempts).toHaveLength(1);
  });

  test("lose the keywords beyond a provider's subset", async () => {
    const refused = refusal('Unknown name "const" at tools[0].function_declarations[0].parameters');
    const model = await scripted((body) => (JSON.stringify(body).includes('"const"') ? refused : 'ok'));
    await model.ask({
      tools: [spec('pay', { type: 'object', properties: { in: { type: 'string', const: 'EUR' } } })],
    });
    expect(model.sent.at(-1).tools[0].function.parameters.properties.in).toEqual({
      type: 'string',
      enum: ['EUR'],
    });
  });

  test('are capped at 128 a request', async () => {
    const model = await scripted(['ok']);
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
      const model = await scripted((body) => (formatIn(body) ? refused : '{}'), { MODEL_API: api });
      await model.ask({ outputSchema });
      await model.ask({ outputSchema });
      expect(model.sent.map(formatIn)).toEqual(['json_schema', 'json_object', undefined, undefined]);
      expect(model.sent.map(isInPrompt)).toEqual([false, true, true, true]);
    },
  );

  test('that is itself refused changes nothing for others', async () => {
    const refused = refusal("Invalid schema for response_format 'answer': 'json_schema' is not supported.");
    const model = await scripted([refused, '{}', '{}']);
    await model.ask({ outputSchema });
    await model.ask({ outputSchema });
    expect(model.sent.map(formatIn)).toEqual(['json_schema', 'json_object', 'json_schema']);
    expect(strictIn(model.sent[2])).toEqual([true, true]);
  });

  test('whose root is no object goes in the prompt', async () => {
    const model = await scripted(['[]']);
    await model.ask({ outputSchema: { type: 'array', items: outputSchema } });
    expect([formatIn(model.sent[0]), isInPrompt(model.sent[0])]).toEqual([undefined, true]);
  });
});

test.each([
  [4096, 60_000, ['prompt_truncated']],
  [4096, 16_000, []],
  [100, 60_000, []],
])('%i prompt tokens reported for %i characters warns of %j', async (inputTokens, length, warnings) => {
  const model = await scripted([{ text: 'ok', usage: { inputTokens } }]);
  expect((await model.ask({ messages: [user('x'.repeat(length))] })).warnings).toEqual(warnings);
});
