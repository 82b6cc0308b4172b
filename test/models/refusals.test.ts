import { describe, expect, onTestFinished, test } from 'vitest';
import { createRouter } from '../../src/index.js';
import { collectingLogger, scriptedModel, tool } from '../support/test-app.js';
import { delta, fragment, HOSTED, reaching, refusal, scripted, sse, whole } from './ask-model.js';

const SENTENCE = 'Sorry, I cannot help with that request.';
const CALLS = [{ name: 'showCustomer', arguments: { name: 'Ada' } }];
const ok = (body) => ({ status: 200, body });
const failed = (error) => sse({ type: 'response.failed', response: { error } });

const AZURE = refusal("The response was filtered due to the prompt triggering Azure's policy.", 400, {
  code: 'content_filter',
  param: 'prompt',
  innererror: { code: 'ResponsibleAIPolicyViolation' },
});

const BY_CHAT = {
  "Azure's 400": AZURE,
  'an inner code': refusal('No.', 400, { innererror: { code: 'ResponsibleAIPolicyViolation' } }),
  'a finish reason': { finish: 'content_filter' },
  'a finish reason after calls': { text: 'Looking.', calls: CALLS, finish: 'content_filter' },
  'a finish reason after another': sse(delta({}, 'length'), delta({}, 'content_filter')),
  "Anthropic's stop reason": { finish: 'refusal' },
  "Z.ai's finish reason": { finish: 'sensitive' },
  "Z.ai's code": refusal('不安全', 400, { code: '1301' }),
  "Bedrock's finish reason": { finish: 'guardrail_intervened' },
  "Bedrock's mark": ok({ ...whole({}).body, 'amazon-bedrock-guardrailAction': 'INTERVENED' }),
  "Gemini's finish reason": { finish: 'content_filter: PROHIBITED_CONTENT' },
  "Gemini's blocked prompt": ok({ promptFeedback: { blockReason: 'OTHER' } }),
  "Gemini's blocked prompt in a stream": sse({ promptFeedback: { blockReason: 'SAFETY' } }),
  "a gateway's error for a filter": sse({
    choices: [{ finish_reason: 'error', native_finish_reason: 'PROHIBITED_CONTENT' }],
  }),
  "OpenRouter's moderation": refusal('It requires moderation. Your input was flagged for "x"', 403),
  "OpenRouter's error type": refusal('Provider returned error', 403, { metadata: { error_type: 'refusal' } }),
  'an error after text and a call': sse(delta({ content: 'Well' }), fragment(0, 'x', 'showCustomer', '{}'), {
    error: { message: 'Output blocked by content filtering policy' },
  }),
  "Alibaba's code": refusal('No.', 400, { code: 'DataInspectionFailed' }),
  "DeepSeek's words": refusal('Content Exists Risk'),
  "xAI's words": { status: 403, body: { error: 'Content violates usage guidelines.' } },
  "MiniMax's 500": refusal('input new_sensitive (1026)', 500),
  "LiteLLM's guardrail": refusal('Violated guardrail policy'),
};

const BY_RESPONSES = {
  'an incomplete response': { finish: 'content_filter' },
  'an incomplete response with calls': { calls: CALLS, finish: 'content_filter' },
  invalid_prompt: refusal("Invalid prompt: we've limited access to this.", 400, { code: 'invalid_prompt' }),
  'a failed response': failed({ code: 'bio_policy', message: 'No.' }),
  'an error event': sse({ type: 'error', error: { code: 'cyber_policy' } }),
};

/** A router whose fallback model and embedded router would both run the tool, if they were asked. */
async function turnsWith(step, settings = {}) {
  const show = tool('showCustomer', {
    description: 'Show the details of a customer.',
    examples: ['show the details of customer Ada'],
    readOnly: true,
  });
  const first = await scriptedModel(() => step);
  const second = await scriptedModel([{ calls: CALLS }, 'Here they are.']);
  const router = createRouter({
    assistant: { name: 'desk', instructions: 'Help.', tools: [show] },
    logger: collectingLogger(),
    fetch: (url, init) => reaching(url.startsWith(HOSTED) ? first : second)(url, init),
    settings: {
      DATABASE_URL: ':memory:',
      OPENAI_BASE_URL: HOSTED,
      FALLBACK_MODEL: 'second',
      FALLBACK_BASE_URL: second.url,
      ...settings,
    },
  });
  onTestFinished(() => router.close());
  const chat = (stream = false) => router.chat({ message: 'show the details of customer Ada', stream });
  return { chat, first, second, runs: show.runs };
}

describe.each([
  ['chat', BY_CHAT],
  ['responses', BY_RESPONSES],
])('a refusal is an answer (%s)', (MODEL_API, forms) => {
  test.each(Object.entries(forms))('%s', async (_name, step) => {
    const { chat, first, second, runs } = await turnsWith(step, { MODEL_API });
    // One turn more than would open the breaker.
    for (const stream of [false, true, false, true]) {
      expect(await chat(stream)).toMatchObject({
        response: SENTENCE,
        servedBy: 'primary',
        toolCalls: [],
        warnings: [{ code: 'content_filtered' }],
      });
    }
    expect([first.requests.length, second.requests.length, runs]).toEqual([4, 0, []]);
  });
});

test.each([
  ['a refusal', AZURE, 'primary', 0],
  ['a rejected key', { status: 401 }, 'local', 1],
])('with no second model, who answers after %s', async (_name, step, servedBy, count) => {
  const { chat, runs } = await turnsWith(step, { FALLBACK_MODEL: '', FALLBACK_BASE_URL: '' });
  expect([(await chat()).servedBy, runs.length]).toEqual([servedBy, count]);
});

test.each([
  ['auth', refusal('Your account was flagged for violating our usage policies.', 403)],
  ['auth', refusal('Blocked by the content policy of this key.', 401)],
  ['bad_request', refusal('Invalid Responses API request', 400, { code: 'invalid_prompt' })],
  ['bad_request', refusal("Unknown parameter: 'safety_settings'.")],
  ['bad_request', refusal("Invalid schema for function 'x': 'content policy' is no type.")],
  ['model_not_found', refusal('No endpoints match your guardrail restrictions and content policy.', 404)],
  ['server', refusal('The content filter is unavailable.', 503)],
  ['tool_use_failed', { finish: 'function_call_filter: MALFORMED_FUNCTION_CALL' }],
])('a failure that only sounds like one is still %s (%#)', async (code, step) => {
  expect((await (await scripted(() => step)).ask({ tools: [] })).error.code).toBe(code);
});

test.each([
  ['beside calls', { refusal: 'I will not.', calls: CALLS }, []],
  ['before the connection is lost', { refusal: 'I will not.', drop: true }, []],
  ['that a filter ends', { text: 'I will not.', finish: 'refusal' }, ['content_filtered', 'reply_truncated']],
])("the model's own words %s are the reply", async (_name, step, warnings) => {
  const reply = await (await scripted([step], { MAX_RETRIES: 2 })).ask({ stream: true });
  expect(reply).toMatchObject({ finish: 'refusal', text: 'I will not.', shown: 'I will not.', calls: [] });
  expect(reply.warnings).toEqual(warnings);
});
