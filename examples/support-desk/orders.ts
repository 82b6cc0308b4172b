import { defineTool, ToolError } from 'tool-router';
import { z } from 'zod';

// Stands in for your database.
const orders = new Map([
  ['1042', { id: '1042', item: 'a kettle', total: 39, state: 'delivered' }],
  ['1043', { id: '1043', item: 'a teapot', total: 24, state: 'on its way' }],
]);

function findOrder(id: string) {
  const order = orders.get(id.replace('#', ''));
  if (!order) throw new ToolError(`I could not find order ${id}.`);
  return order;
}

const parameters = z.object({ orderId: z.string().describe('the order number') });

export const getOrder = defineTool({
  name: 'getOrder',
  description: 'Look up an order by its number.',
  parameters,
  examples: ['Where is order 1043?', 'has my order shipped yet', 'status of order 77'],
  readOnly: true,
  execute: ({ orderId }) => findOrder(orderId),
  render: (order) => `Order ${order.id}, ${order.item} for $${order.total}, is ${order.state}.`,
});

export const refundOrder = defineTool({
  name: 'refundOrder',
  description: 'Refund an order in full.',
  parameters,
  examples: ['Please refund order 1042', 'I want my money back for order 77'],
  needsApproval: true,
  execute({ orderId }) {
    const order = findOrder(orderId);
    if (order.state === 'refunded') throw new ToolError(`Order ${order.id} has already been refunded.`);
    order.state = 'refunded';
    return { orderId: order.id, amount: order.total };
  },
  render: ({ orderId, amount }) => `I have refunded $${amount} for order ${orderId}.`,
});
