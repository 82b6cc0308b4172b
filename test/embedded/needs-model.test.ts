import { describe, expect, it } from 'vitest';
import { calls, startApp } from '../support/test-app.js';
import { shop } from './assistants.js';
import { ask, sureCalls, talk } from './talk.js';

const guarded = {
  ...shop,
  tools: shop.tools.map((tool) => ({ ...tool, needsModel: tool.name === 'getOrder' })),
};
const REFUSAL = /^I cannot do "get order" without a language model.+not done\.$/;

describe('a tool that needs a model', () => {
  it.each([
    ['where is order 5', 'auto'],
    ['where is my order', 'auto'],
    ['look up order 5, then cancel it', 'auto'],
    ['where is order 5', 'required'],
    ['where is order 5', { name: 'getOrder' }],
    ['hello', { name: 'getOrder' }],
  ])('is recognised and not called: %s, %j', async (message, toolChoice) => {
    const answer = await talk(guarded, message, { toolChoice });
    expect(answer.calls).toEqual([]);
    expect(answer.response).toMatch(REFUSAL);
  });

  it('is not the tool that `required` falls back on', async () => {
    expect((await talk(guarded, 'hello', { toolChoice: 'required' })).toolsCalled).not.toContain('getOrder');
  });

  it('leaves the other requests to run', async () => {
    const answer = await talk(guarded, 'where is order 9 and do you sell mugs?');
    expect(answer.calls).toEqual([['searchProducts', { query: 'mugs' }]]);
    expect(answer.response).toContain('without a language model');
  });

  it("is recognised in the answer to a model's question", async () => {
    expect(await ask(guarded, ['where is my order', 'Which one?', '1042'])).toMatch(REFUSAL);
  });

  it('is not among the abilities', async () => {
    const { response } = await talk(guarded, 'help');
    expect(response).toContain('Cancel an order');
    expect(response).not.toMatch(/Look up an order|where is order/);
  });

  it('keeps its messages off the fast path', async () => {
    const message = 'where is order 88';
    expect(await sureCalls(shop, [message])).toHaveLength(1);
    expect(await sureCalls(guarded, [message])).toBeUndefined();
  });

  it("has a model's call rendered, and not repeated for a follow-up", async () => {
    const script = [calls(['getOrder', { orderId: '5' }]), { status: 500 }, { status: 500 }];
    const { chat } = await startApp({ assistant: guarded, script });
    const { response, conversationId } = await chat('where is order 5');
    expect(response).toBe('getOrder ran.');
    expect((await chat({ message: 'and 6?', conversationId })).response).toMatch(REFUSAL);
  });
});
