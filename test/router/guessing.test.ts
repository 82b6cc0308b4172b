import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { calls, startApp, tool } from '../support/test-app.js';

const MESSAGE = 'show the details of customer C1042';
const DOWN = () => ({ status: 500 });

const showCustomer = (traits) =>
  tool('showCustomer', {
    description: 'Show the details of a customer.',
    examples: ['show the details of customer C7', 'show customer C55', 'details of customer C9001'],
    parameters: z.object({ id: z.string().regex(/^C\d+$/) }),
    readOnly: true,
    execute: ({ id }) => ({ id }),
    render: ({ id }) => `${id} lives in Leeds.`,
    ...traits,
  });

const withFixedReply = (tools, fixedReply) => ({ name: 'test', instructions: 'Help.', tools, fixedReply });

describe('when the model is down', () => {
  it('a tool is picked without it by default', async () => {
    const { chat } = await startApp({ tools: [showCustomer()], script: DOWN });
    expect((await chat(MESSAGE)).response).toBe('C1042 lives in Leeds.');
  });

  it.each([undefined, 'required', { name: 'showCustomer' }])(
    'none is with LOCAL_FALLBACK=off, nor one that needs a model (toolChoice: %j)',
    async (toolChoice) => {
      const off = await startApp({
        tools: [showCustomer()],
        script: DOWN,
        settings: { LOCAL_FALLBACK: 'off' },
      });
      expect(await off.chat({ message: MESSAGE, toolChoice })).toMatchObject({
        servedBy: 'static',
        degraded: true,
        toolCalls: [],
      });
      const marked = await startApp({ tools: [showCustomer({ needsModel: true })], script: DOWN });
      const answer = await marked.chat({ message: MESSAGE, toolChoice });
      expect(answer.toolsCalled).toEqual([]);
      expect(answer.response).toContain('model');
    },
  );

  it('results in hand are still rendered, and nothing more is run', async () => {
    const { chat } = await startApp({
      tools: [showCustomer({ needsModel: true })],
      script: [calls(['showCustomer', { id: 'C1' }]), { status: 500 }],
      settings: { LOCAL_FALLBACK: 'off' },
    });
    const answer = await chat('show customer C1 and show customer C2');
    expect(answer).toMatchObject({ servedBy: 'local', toolsCalled: ['showCustomer'] });
    expect(answer.response).toContain('C1 lives in Leeds.');
  });
});

it('LOCAL_FALLBACK=off leaves an assistant with no model configured as it was', async () => {
  const { chat } = await startApp({ tools: [showCustomer()], settings: { LOCAL_FALLBACK: 'off' } });
  expect((await chat(MESSAGE)).toolsCalled).toEqual(['showCustomer']);
});

it.each([
  ['local', {}, undefined],
  ['primary', { needsModel: true }, undefined],
  ['primary', {}, () => 'Please call us.'],
])('the fast path leaves guarded messages to the model: %s, %j', async (servedBy, traits, fixedReply) => {
  const assistant = withFixedReply([showCustomer(traits)], fixedReply);
  const { chat } = await startApp({ assistant, script: () => 'No.', settings: { FAST_PATH: 'on' } });
  expect((await chat(MESSAGE)).servedBy).toBe(servedBy);
});

describe('a fixed reply', () => {
  it('stands in for all routing, and may look at earlier messages', async () => {
    const fixedReply = ({ message, earlier }) =>
      [...earlier, message].includes('fraud') ? 'Please call us.' : undefined;
    const { chat } = await startApp({ assistant: withFixedReply([showCustomer()], fixedReply) });
    const { conversationId, toolsCalled } = await chat(MESSAGE);
    expect(toolsCalled).toEqual(['showCustomer']);
    for (const message of ['fraud', MESSAGE]) {
      expect(await chat({ message, conversationId })).toMatchObject({
        response: 'Please call us.',
        toolCalls: [],
      });
    }
  });

  it('does not hide a side effect that ran before the model failed', async () => {
    const assistant = withFixedReply([tool('block', { render: () => 'Blocked.' })], () => 'Please call us.');
    const { chat } = await startApp({ assistant, script: [calls(['block']), { status: 500 }] });
    expect((await chat('fraud')).response).toBe('Blocked.\n\nPlease call us.');
  });

  it.each([() => JSON.parse('{'), async () => 'Too late.'])(
    'that fails lets nothing be guessed',
    async (fixedReply) => {
      const { chat, logs } = await startApp({ assistant: withFixedReply([showCustomer()], fixedReply) });
      expect(await chat(MESSAGE)).toMatchObject({ servedBy: 'static', toolCalls: [] });
      expect(logs.filter(({ level }) => level === 'error')).toHaveLength(1);
    },
  );
});
