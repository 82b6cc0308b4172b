import { defineAssistant, defineTool, type ToolContext } from 'tool-router';
import { z } from 'zod';

// Compiled strictly against the installed package. Each expected error proves that a type is inferred.
const getOrder = defineTool({
  name: 'getOrder',
  description: 'Look up an order by its number.',
  parameters: z.object({ orderId: z.string() }),
  examples: ['where is order 77?'],
  readOnly: true,
  execute: async ({ orderId }) => ({ id: orderId.trim(), state: 'shipped' }),
  render: (order) => `Order ${order.id} has ${order.state}.`,
  // @ts-expect-error: there is no such argument
  needsApproval: (args) => args.amount > 100,
});

const refund = defineTool({
  name: 'refund',
  description: 'Refund an amount.',
  parameters: {
    type: 'object',
    properties: { amount: { type: 'number' }, reason: { enum: ['late', 'broken'] } },
    required: ['amount'],
  },
  needsApproval: ({ amount }) => amount > 100,
  execute({ amount, reason }) {
    // @ts-expect-error: it is optional
    const known: 'late' | 'broken' = reason;
    return `${amount.toFixed(2)} ${known}`;
  },
});

export async function ageOf({ generate }: ToolContext): Promise<number | undefined> {
  const person = await generate({ prompt: 'Who?', schema: z.object({ age: z.number() }) });
  // @ts-expect-error: a failure has no value
  person.value;
  return person.ok ? person.value.age : undefined;
}

export default defineAssistant({
  name: 'shop',
  instructions: 'Help with orders.',
  tools: [getOrder, refund],
});
