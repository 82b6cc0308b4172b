import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import dating from '../../src/dating/index.js';
import { createEmbeddedRouter } from '../../src/embedded/embedded-router.js';
import { createRegistry } from '../../src/tools/registry.js';
import { LOCAL_USER } from '../../src/tools/tool.js';
import { calendar, payments, shop, weather } from './assistants.js';

const routerOf = (assistant) =>
  createEmbeddedRouter({ registry: createRegistry(assistant.tools), assistant });
const routers = Object.fromEntries(
  Object.entries({ dating, shop, weather, calendar, payments }).map(([name, assistant]) => [
    name,
    routerOf(assistant),
  ]),
);
/** The texts are the user's and the assistant's by turns. */
const sure = (name, texts, user = LOCAL_USER) =>
  routers[name].sureCalls(
    [texts]
      .flat()
      .map((text, at) => (at % 2 ? { role: 'assistant', text, calls: [] } : { role: 'user', text })),
    user,
  );

describe('sureCalls', () => {
  it.each([
    ['dating', 'Is “meet me at noon” safe to send?', 'moderateText', { text: 'meet me at noon' }],
    ['dating', 'Any tips for better photos?', 'getProfileTips', { category: 'photos' }],
    ['shop', 'where is order 88', 'getOrder', { orderId: '88' }],
    ['weather', 'weather in Oslo', 'get_weather', { city: 'Oslo' }],
  ])('is sure of %s: %s', (assistant, message, name, args) => {
    expect(sure(assistant, message)).toEqual([{ name, arguments: args }]);
  });

  it.each([
    ['a chain', 'dating', 'improve "I like cats" then score it'],
    ['a missing text', 'dating', 'improve my bio'],
    ['a choice that it cannot read', 'dating', 'rewrite my bio in a Shakespearean tone: "I like cats"'],
    ['two choices', 'dating', 'make my funny bio sincere: "I like cats"'],
    ['a refusal', 'shop', "don't look up order 88"],
    ['a number left over', 'weather', 'weather in Oslo in 1994'],
    ['a second request that fits no tool', 'shop', 'where is order 88 and who is your manager'],
    ['small talk', 'dating', 'thanks!'],
    ['a follow-up', 'weather', ['weather in Oslo', 'Sunny.', 'same weather for Rome']],
    [
      'the answer to a question',
      'dating',
      ['check my message', 'What does it say?', 'Any tips for better photos?'],
    ],
  ])('passes on %s', (_, assistant, texts) => {
    expect(sure(assistant, texts)).toBeUndefined();
  });

  it("passes on a tool outside the user's tier", () => {
    const message = 'sales report for the month';
    expect(sure('shop', message)).toHaveLength(1);
    expect(sure('shop', message, { id: 'ana', tier: 'free' })).toBeUndefined();
  });
});

describe('hostile messages', () => {
  const pieces = fc.constantFrom(
    ...[
      '"',
      '“',
      "'",
      ': ',
      '\n',
      '1. ',
      '2) ',
      '(',
      ' and ',
      ' then ',
      ' not ',
      '😀',
      'e\u0301',
      '$1',
      '__proto__ ',
    ],
    ...[
      'constructor ',
      'order 7',
      'weather in ',
      'improve my bio',
      'send ',
      'tomorrow at 9',
      'compatible',
      ' ',
      'Ana ',
    ],
  );
  const message = fc
    .tuple(fc.array(pieces, { minLength: 1, maxLength: 12 }), fc.constantFrom(1, 1, 1, 500))
    .map(([parts, times]) => parts.join('').repeat(times).slice(0, 5000));

  it.each(Object.keys(routers))('always get a reply or calls from %s', async (name) => {
    const model = routers[name].modelFor(LOCAL_USER);
    const property = fc.asyncProperty(message, async (text) => {
      const { message } = await model.ask({ messages: [{ role: 'user', text }], toolChoice: 'auto' });
      expect(message.text.length + message.calls.length).toBeGreaterThan(0);
      expect(sure(name, text)?.length).not.toBe(0);
    });
    await fc.assert(property, { seed: 7, numRuns: 80 });
  });
});
