import { defineTool, ToolError } from 'tool-router';
import { z } from 'zod';

export interface Customer {
  name: string;
  plan: 'free' | 'pro';
}

/** Stands in for your database, mailer and payment provider. The cards are a provider's test numbers. */
export function createShop() {
  const customers = new Map<string, Customer>([
    ['free-user', { name: 'Free User', plan: 'free' }],
    ['pro-user', { name: 'Pro User', plan: 'pro' }],
  ]);
  const orders = [
    { id: '1042', owner: 'free-user', item: 'a kettle', state: 'delivered', email: 'free-user@example.com' },
    { id: '1043', owner: 'free-user', item: 'a teapot', state: 'unpaid', email: 'free-user@example.com' },
    { id: '2001', owner: 'pro-user', item: 'a pan', state: 'unpaid', email: 'pro-user@example.com' },
  ];
  const receipts: { orderId: string; email: string }[] = [];
  const payments: { orderId: string; card: string }[] = [];
  const findOrder = (orderId: string) => orders.find(({ id }) => id === orderId);
  return { customers, receipts, payments, findOrder };
}

export type Shop = ReturnType<typeof createShop>;

const DECLINED_CARD = '4000000000000002';

const orderId = z
  .string()
  .describe('the order number')
  .transform((id) => id.replace('#', ''));

/** They know nothing of owners or placeholders: the hooks see to both. */
export function shopTools({ findOrder, receipts, payments }: Shop) {
  function orderOf(id: string) {
    const order = findOrder(id);
    if (!order) throw new ToolError(`There is no order ${id}.`);
    return order;
  }

  const getOrder = defineTool({
    name: 'getOrder',
    description: 'Look up an order by its number.',
    parameters: z.object({ orderId }),
    examples: ['Where is order 1042?', 'has my order shipped yet', 'status of order 77'],
    readOnly: true,
    execute: (args) => orderOf(args.orderId),
    render: ({ id, item, state }) => `Order ${id}, ${item}, is ${state}.`,
  });

  const sendReceipt = defineTool({
    name: 'sendReceipt',
    description: "Email an order's receipt.",
    parameters: z.object({ orderId, email: z.email() }),
    examples: ['Send the receipt for order 1042 to me@example.com', 'email me the invoice of order 77'],
    execute(receipt) {
      receipts.push(receipt);
      return { sentTo: receipt.email };
    },
    render: (_result, args) => `I have sent the receipt for order ${args.orderId}.`,
  });

  const payOrder = defineTool({
    name: 'payOrder',
    description: 'Pay for an order by card.',
    parameters: z.object({
      orderId,
      card: z
        .string()
        .regex(/^\d{13,19}$/)
        .describe('the card number'),
    }),
    examples: ['Pay order 1043 with card 4242424242424242', 'I want to pay for order 77'],
    needsApproval: true,
    execute(payment) {
      const order = orderOf(payment.orderId);
      if (order.state !== 'unpaid') throw new ToolError(`Order ${order.id} has been paid already.`);
      if (payment.card === DECLINED_CARD) throw new ToolError(`The card ${payment.card} was declined.`);
      payments.push(payment);
      order.state = 'paid';
      return payment;
    },
    render: (paid) => `I have paid order ${paid.orderId} with the card ending in ${paid.card.slice(-4)}.`,
  });

  return [getOrder, sendReceipt, payOrder];
}
