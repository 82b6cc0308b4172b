import { fileURLToPath } from 'node:url';
import { defineAssistant, knowledgeTool } from 'tool-router';
import { moderateReview } from './moderate-review.js';
import { getOrder, refundOrder } from './orders.js';

const policies = knowledgeTool({ directory: fileURLToPath(new URL('policies', import.meta.url)) });

export default defineAssistant({
  name: 'support desk',
  instructions:
    "You help a kitchen shop's customers. Answer questions about policy from the documents alone.",
  tools: [getOrder, refundOrder, policies, moderateReview],
});
