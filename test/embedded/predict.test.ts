import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import dating from '../../src/dating/index.js';
import { SURE } from '../../src/embedded/embedded-router.js';
import { calendar, payments, shop, weather } from './assistants.js';
import { ask, predict, sureCalls } from './talk.js';

const assistants = { dating, shop, weather, calendar, payments };
const sure = (name, texts, user?) => sureCalls(assistants[name], [texts].flat(), user);

describe('at the threshold SURE', () => {
  it.each([
    ['dating', 'Is “meet me at noon” safe to send?', 'moderateText', { text: 'meet me at noon' }],
    ['dating', 'Any tips for better photos?', 'getProfileTips', { category: 'photos' }],
    ['shop', 'where is order 88', 'getOrder', { orderId: '88' }],
    ['weather', 'weather in Oslo', 'get_weather', { city: 'Oslo' }],
  ])('is sure of %s: %s', async (assistant, message, name, args) => {
    expect(await sure(assistant, message)).toEqual([{ name, arguments: args }]);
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
  ])('passes on %s', async (_, assistant, texts) => {
    expect(await sure(assistant, texts)).toBeUndefined();
  });

  it("passes on a tool outside the user's tier", async () => {
    const message = 'sales report for the month';
    expect(await sure('shop', message)).toHaveLength(1);
    expect(await sure('shop', message, { id: 'ana', tier: 'free' })).toBeUndefined();
  });
});

describe('a probability', () => {
  const nothing = { calls: [], reply: '' };

  it.each([0, 0.5, SURE])('of a sure call is the same at the threshold %s', async (threshold) => {
    const { calls } = await predict(shop, ['where is order 88'], threshold);
    expect(calls).toHaveLength(1);
    expect(calls).toEqual((await predict(shop, ['where is order 88'], SURE)).calls);
  });

  it.each([[['weather in Oslo in 1994']], [['weather in Oslo', 'Sunny.', 'same weather for Rome']]])(
    'is under SURE for %j, and is the highest threshold that gives the call',
    async (texts) => {
      const guessed = await predict(weather, texts, 0);
      const { probability } = guessed.calls[0];
      expect(probability).toBeGreaterThan(0);
      expect(probability).toBeLessThan(SURE);
      expect(await predict(weather, texts, probability)).toEqual(guessed);
      expect(await predict(weather, texts, probability + 0.01)).toEqual(nothing);
    },
  );

  it('is not that of a reply', async () => {
    expect(await predict(shop, ['hello'], 0.1)).toEqual(nothing);
  });

  it.each([0.1, SURE])('gives no call at %s with tools switched off', async (threshold) => {
    expect(await predict(shop, ['where is order 88'], threshold, { toolChoice: 'none' })).toEqual(nothing);
  });
});

describe('a hidden tool', () => {
  const hiding = (hidden) => ({ accessTo: ({ name }) => (name === hidden ? 'hidden' : 'allowed') });
  const without = (texts, toolChoice?) => ask(shop, texts, toolChoice, hiding('cancelOrder'));
  const called = (name, content) => [
    { role: 'assistant', text: '', calls: [{ id: 'a', name, arguments: '{"orderId":"88"}' }] },
    { role: 'tool', callId: 'a', name, content: JSON.stringify(content) },
  ];

  it.each([
    [['cancel order 88'], 'auto'],
    [['cancel my order'], 'auto'],
    [['cancel order 88'], 'required'],
    [['cancel order 88'], 'none'],
    [['where is order 88'], { name: 'cancelOrder' }],
    [['cancel my order', 'Which order?', 'cancel 88'], 'auto'],
    [
      [
        'cancel order 88',
        ...called('cancelOrder', { error: { code: 'unknown_tool', message: 'No cancelOrder' } }),
      ],
      'auto',
    ],
  ])('is something that the router cannot help with: %j, %j', async (texts, toolChoice) => {
    const reply = await without(texts, toolChoice);
    expect(reply).toBe(await without(['zebras juggle quietly']));
    expect(reply).not.toMatch(/cancel/i);
  });

  it('is left out of the abilities', async () => {
    expect(await ask(shop, ['help'])).toMatch(/cancel/i);
    expect(await without(['help'])).not.toMatch(/cancel/i);
  });

  it('is never sure', async () => {
    expect((await predict(shop, ['where is order 88'], SURE, hiding('getOrder'))).calls).toEqual([]);
  });

  it('leaves the rest of a message to be done, and the reply says that not all was', async () => {
    const message = 'where is order 88 and cancel order 89';
    expect(await without([message])).toEqual([['getOrder', { orderId: '88' }]]);
    const reply = await without([message, ...called('getOrder', { status: 'shipped' })]);
    expect(reply).toContain("I can't help with the rest of that");
    expect(reply).not.toMatch(/cancel/i);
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

  it.each(Object.keys(assistants))('always get a reply or calls from %s', async (name) => {
    const property = fc.asyncProperty(message, async (text) => {
      expect((await ask(assistants[name], [text])).length).toBeGreaterThan(0);
      expect((await predict(assistants[name], [text], SURE)).reply).toBe('');
    });
    await fc.assert(property, { seed: 7, numRuns: 80 });
  });
});
