import { describe, expect, test } from 'vitest';
import { startApp } from '../support/test-app.js';
import { after, hosted, sse, user } from './ask-model.js';

const settings = { MODEL_API: 'responses' };
const BOTH = { commentary: 'Let me check that.', text: 'It is safe.' };
const APART = 'Let me check that.\n\nIt is safe.';
const phasesIn = ({ input }) => input.filter(({ role }) => role === 'assistant').map(({ phase }) => phase);
const message = (text) => ({ type: 'message', role: 'assistant', content: [{ type: 'output_text', text }] });

describe.each([false, true])('commentary and the final answer (stream: %s)', (stream) => {
  test('are kept apart, and go back with their phases', async () => {
    const model = await hosted([BOTH, 'ok'], settings);
    const reply = await model.ask({ stream });
    expect(reply).toMatchObject({ text: APART, shown: stream ? APART : '' });
    await model.ask({ messages: [...after(reply), user('and?')] });
    expect(phasesIn(model.sent[1])).toEqual(['commentary', 'final_answer']);
  });

  test('give typed output from the final answer alone', async () => {
    const script = [{ commentary: '{"safe":false}', text: '{"safe":true}' }];
    const app = await startApp({ script, settings });
    const request = { message: 'Safe?', responseSchema: { type: 'object' } };
    const answer = stream ? (await app.stream(request)).answer : await app.chat(request);
    expect(answer).toMatchObject({ output: { safe: true }, response: '{"safe":true}', degraded: false });
  });
});

test.each([
  [
    'a plain body',
    { status: 200, body: { output: [message('Let me check that.'), message('It is safe.')] } },
  ],
  [
    'a stream of deltas alone',
    sse(
      ...[BOTH.commentary, BOTH.text].map((delta, output_index) => ({
        type: 'response.output_text.delta',
        output_index,
        delta,
      })),
      { type: 'response.completed', response: { output: [BOTH.commentary, BOTH.text].map(message) } },
    ),
  ],
])('messages with no phase are kept apart in %s', async (_name, step) => {
  expect((await (await hosted([step], settings)).ask()).text).toBe(APART);
});

test('a message that lost its items gets its phase only from a model that has shown phases', async () => {
  const call = { id: 'abc123XYZ', name: 'pay', arguments: '{}' };
  const said = (text, calls = []) => ({ role: 'assistant', text, calls });
  const messages = [...after({ message: said('One moment.', [call]) }), said('Paid.'), user('and?')];
  const model = await hosted([BOTH, 'ok'], settings);
  await model.ask({ messages });
  await model.ask({ messages });
  expect(model.sent.map(phasesIn)).toEqual([
    [undefined, undefined],
    ['commentary', 'final_answer'],
  ]);
});
