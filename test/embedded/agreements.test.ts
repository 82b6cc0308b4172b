import { describe, expect, it } from 'vitest';
import { calls, startApp } from '../support/test-app.js';
import { payments, shop } from './assistants.js';
import { ask, historyOf, sureCalls } from './talk.js';

const AGREEMENTS = [
  ...['yes', 'Yesss!', 'ok', 'ok do it', 'yes please cancel it', 'sure thing', 'go for it', 'please do'],
  ...['sounds good', 'absolutely', 'ok thanks', "that's right", "let's do it", 'yes, thank you', '👍'],
];
const eager = { ...shop, smallTalk: [{ examples: AGREEMENTS, reply: 'All done!' }] };
const careful = { ...eager, tools: shop.tools.map((tool) => ({ ...tool, needsApproval: !tool.readOnly })) };

describe('an agreement that no model hears', () => {
  it.each(AGREEMENTS)('%s: nothing was done', async (message) => {
    for (const assistant of [shop, eager])
      for (const offer of ['It is late. Shall I cancel it?', 'Let me know if you want it cancelled.'])
        expect(await ask(assistant, ['my kettle is late', offer, message])).toMatch(
          /^Nothing was done.+tell me/i,
        );
  });

  it('gets the same reply when repeated, and where the assistant spoke first', async () => {
    const texts = ['my kettle is late', 'Shall I cancel it?', 'yes'];
    const reply = await ask(eager, texts);
    expect(await ask(eager, [...texts, reply, 'ok'])).toBe(reply);
    expect(await ask(eager, historyOf(texts).slice(1))).toBe(reply);
    expect(await ask(shop, ['yes'])).toBe(reply);
  });

  it.each(['sure thing', 'proceed', 'yes send it'])('%s is not taken for a name', async (message) => {
    expect(await ask(payments, ['send $20', 'To Ana, as last week?', message])).toMatch(/^Nothing was done/);
  });

  it('keeps a value that comes with it', async () => {
    expect(await ask(shop, ['where is my order', 'Do you have its number?', 'yes, 1042'])).toEqual([
      ['getOrder', { orderId: '1042' }],
    ]);
  });

  it('keeps the message off the fast path', async () => {
    const texts = (reply) => ['hello', reply, 'yes, where is order 88'];
    expect(await sureCalls(shop, texts('Hello.'))).toHaveLength(1);
    expect(await sureCalls(shop, texts('Shall I cancel order 5?'))).toBeUndefined();
  });

  it.each([
    ['It has shipped.', 'thanks', 'You are welcome!'],
    ['It has shipped. Do you want the tracking link?', 'thank you', 'You are welcome!'],
    ['It has shipped. Is there anything else I can help with?', 'great thanks', 'You are welcome!'],
    ['It has shipped.', 'ok', 'Good. Anything else?'],
    ['Shall I cancel it?', 'no thanks', 'No problem, I will leave it.'],
  ])('after "%s", "%s" is small talk', async (reply, message, expected) => {
    expect(await ask(shop, ['where is order 5', reply, message])).toBe(expected);
  });
});

describe('through the server', () => {
  const UNAPPROVED = /Nothing was done.+a message cannot approve it/;

  it('in an outage', async () => {
    const { chat } = await startApp({ assistant: eager, script: ['Shall I cancel it?', { status: 500 }] });
    const { conversationId } = await chat('my kettle is late');
    expect((await chat({ message: 'go for it', conversationId })).response).toMatch(/^Nothing was done/);
  });

  it('in an outage, with a call that waits for approval', async () => {
    const script = [calls(['cancelOrder', { orderId: '5' }]), { status: 500 }];
    const { chat } = await startApp({ assistant: careful, script });
    const { conversationId } = await chat('cancel order 5');
    expect((await chat({ message: 'ok do it', conversationId })).response).toMatch(UNAPPROVED);
  });

  it.each(['yes', 'yes please cancel it'])('over /v1: %s', async (content) => {
    const { post } = await startApp({ assistant: careful });
    const complete = async (...messages) =>
      (await post('/v1/chat/completions', { model: 'shop', messages })).body.choices[0].message;
    const request = { role: 'user', content: 'cancel order 5' };
    const reply = await complete(request, await complete(request), { role: 'user', content });
    expect(reply.content).toMatch(UNAPPROVED);
  });

  it('over /chat/ui, where the approval has no text', async () => {
    const { post } = await startApp({ assistant: careful });
    const said = (text) => ({ role: 'user', parts: [{ type: 'text', text }] });
    const call = { type: 'tool-cancelOrder', toolCallId: 'a', state: 'approval-requested' };
    const asked = { role: 'assistant', parts: [{ ...call, input: { orderId: '5' }, approval: { id: 'b' } }] };
    const { text } = await post('/chat/ui', { messages: [said('cancel order 5'), asked, said('ok')] });
    expect(text).toMatch(UNAPPROVED);
  });
});
