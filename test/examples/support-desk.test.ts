import { describe, expect, it } from 'vitest';
import assistant from '../../examples/support-desk/assistant.js';
import { startApp } from '../support/test-app.js';

describe('the support desk', () => {
  it('looks up orders and policies with no model', async () => {
    const { chat } = await startApp({ assistant });
    expect((await chat('where has order 1043 got to')).response).toBe(
      'Order 1043, a teapot for $24, is on its way.',
    );
    expect((await chat('Where is order 9?')).response).toBe('I could not find order 9.');
    expect((await chat('Do you ship to Canada?')).response).toContain('shipping.md');
    expect((await chat('Can this review be published? "It leaks."')).toolCalls[0].result.action).toBe('hold');
  });

  it('refunds only after approval', async () => {
    const { chat } = await startApp({ assistant });
    const { conversationId, toolCalls } = await chat('refund order 1042 please');
    expect((await chat('Where is order 1042?')).response).toContain('delivered');
    const answer = await chat({
      conversationId,
      approvals: [{ toolCallId: toolCalls[0].id, approved: true }],
    });
    expect(answer.response).toBe('I have refunded $39 for order 1042.');
  });

  it('classifies a review, decides, and explains a rejection without seeing its text', async () => {
    const { post, model } = await startApp({
      assistant,
      script: ['fine', 'Spam', 'We could not publish an advert.'],
    });
    const moderate = async (review) => (await post('/tools/moderateReview', { review })).body.result;
    expect(await moderate('It leaks.')).toEqual({
      action: 'publish',
      explanation: 'It follows the guidelines.',
    });
    expect(await moderate('Buy watches!')).toEqual({
      action: 'reject',
      explanation: 'We could not publish an advert.',
    });
    expect(JSON.stringify(model.requests[2])).not.toContain('watches');
  });
});
