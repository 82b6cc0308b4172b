import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import supportDesk from '../../examples/support-desk/assistant.js';
import dating from '../../src/dating/index.js';
import { openRouter } from './talk.js';

const SEARCH = 'searchKnowledge';
const handbook = fileURLToPath(new URL('../knowledge/handbook', import.meta.url));

function picks({ say, close }, rows) {
  afterAll(close);
  it.each(rows.map(([messages, ...names]) => [messages, names]))('%j: %j', async (messages, names) => {
    expect((await say(messages)).calls.map(([name]) => name)).toEqual(names);
  });
}

describe('documents beside the dating assistant', () => {
  picks(openRouter(dating, { KNOWLEDGE_DIR: handbook }), [
    ['how do I reset my password?', SEARCH],
    ['I forgot my password', SEARCH],
    ['how long does delivery take', SEARCH],
    ['which payment methods do you accept?', SEARCH],
    ['can I get a refund', SEARCH],
    ['how do I close my account', SEARCH],
    ['my parcel arrived damaged, what should I do?', SEARCH],
    ['what is the return window', SEARCH],
    ['what do the documents say about gift cards', SEARCH],
    ['photo tips please, and what are the shipping costs?', 'getProfileTips', SEARCH],
    [['photo tips', 'do you ship internationally?'], SEARCH],
    ['how do I pick good photos?', 'getProfileTips'],
    ['how long should my bio be', 'getProfileTips'],
    ['is "send me your password for a refund" a scam?', 'moderateText'],
    ['improve my bio: delivery driver, works in shipping', 'improveBio'],
    ['what should I say to a girl who works in international shipping', 'generateOpeners'],
    [['what is the return window', 'any tips for my bio?'], 'getProfileTips'],
    [['what is the return window', 'thanks so much!']],
    ['can you rate my profile?'],
    ['how are you today?'],
  ]);
});

describe('the support desk', () => {
  picks(openRouter(supportDesk), [
    ['How long do refunds take?', SEARCH],
    ['what is your refund policy', SEARCH],
    ['how much is delivery', SEARCH],
    ['Can I return an item after three weeks?', SEARCH],
    ['who pays customs fees', SEARCH],
    ['is shipping free on orders over $50?', SEARCH],
    ['where is order 1043 and do you ship to Canada?', 'getOrder', SEARCH],
    [['where is order 1043', 'how long is the return window?'], SEARCH],
    ['has order 1042 been delivered', 'getOrder'],
    ['when will 1043 arrive?', 'getOrder'],
    ['can I get a refund for order 1042?', 'refundOrder'],
    [['I want a refund', '1043'], 'refundOrder'],
    ['can we publish this review: delivery was slow and the refund never came', 'moderateReview'],
    [['where is my order?', '1042'], 'getOrder'],
    ['hello there'],
  ]);
});
