import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chatForm } from '../support/model-server/chat-form.js';
import { responsesForm } from '../support/model-server/responses-form.js';
import { ask, chunkedFetch, providersWith } from './ask-model.js';

const words = fc.string({ unit: fc.constantFrom(...'aé日😀 \n"\\{}<:\uFEFF\u2028'), maxLength: 30 });
const replies = fc.record({
  thought: fc.option(words),
  text: words.map((rest) => `ü${rest}`),
  values: fc.array(words, { maxLength: 3 }),
  newline: fc.constantFrom('\n', '\r\n'),
  sizes: fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 400 })), {
    minLength: 1,
  }),
});

function split(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

test.each([
  ['chat', chatForm],
  ['responses', responsesForm],
])('a %s stream gives the same message wherever its bytes are split', async (api, form) => {
  let chunks = [];
  const { primary } = providersWith(
    { OPENAI_API_KEY: 'k', MODEL_API: api },
    chunkedFetch(() => chunks),
  );

  const property = fc.asyncProperty(replies, async ({ thought, text, values, newline, sizes }) => {
    const calls = values.map((q, at) => ({ id: `c${at}`, name: 'lookup', arguments: JSON.stringify({ q }) }));
    const step = { text: thought === null ? text : `<think>${thought}</think>\n${text}`, calls };
    const { content, ending } = form.stream(step, { model: 'm' });
    chunks = split(Buffer.from([...content, ...ending].join('').replaceAll('\n', newline)), sizes);

    const reply = await ask(primary, { stream: true });
    expect(reply).toMatchObject({ text, shown: text, finish: 'done' });
    expect(reply.calls).toEqual(calls.map((call) => `lookup ${call.arguments}`));
    for (const call of reply.ready) expect(reply.message.calls).toContainEqual(call);
  });
  await fc.assert(property, { seed: 20_260_101, numRuns: 80 });
});
