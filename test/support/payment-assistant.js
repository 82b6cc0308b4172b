import { appendFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

// For tests of real processes. A payment is a line in the file LEDGER, which outlives any crash.
const payment = (name, needsApproval) => ({
  name,
  description: 'Make a payment.',
  parameters: {
    type: 'object',
    properties: { reference: { type: 'string' }, ms: { type: 'number', default: 0 } },
    required: ['reference'],
  },
  needsApproval,
  async execute({ reference, ms }) {
    appendFileSync(process.env.LEDGER, `${reference}\n`);
    await sleep(ms);
    return { paid: reference };
  },
});

export default {
  name: 'payments',
  instructions: 'You make payments.',
  tools: [payment('pay', false), payment('payWithApproval', true)],
};
