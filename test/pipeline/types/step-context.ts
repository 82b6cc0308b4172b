// Compiled by types.test.ts and never run.
import {
  codeStep,
  createApp,
  defineAssistant,
  defineTool,
  fanOut,
  keep,
  modelStep,
  parallel,
  type Settled,
  type Step,
  sequence,
  settle,
  type Tool,
  type ToolContext,
  when,
  withFallback,
} from 'tool-router';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

interface Shopper {
  name: string;
  orders: number[];
}

const parameters = z.object({ id: z.number() });
type Order = z.infer<typeof parameters>;
const base = { name: 'order', description: '', parameters };

const isOwn = codeStep('own', ({ id }: Order, { context }: ToolContext<Shopper>) =>
  context.orders.includes(id),
);
const name: Step<unknown, string, Shopper> = async (_input, { context }) => context.name;
const load = codeStep('load', (id: number): Order => ({ id }));
const isOdd = codeStep('odd', ({ id }: Order) => id % 2 === 1);
const describe = modelStep({ name: 'describe', prompt: ({ id }: Order) => `Order ${id}` });

// One step that needs a context gives its type to the whole, wherever it stands.
expectTypeOf(isOwn).toEqualTypeOf<Step<Order, boolean, Shopper>>();
expectTypeOf(sequence(load, isOwn)).toEqualTypeOf<Step<number, boolean, Shopper>>();
expectTypeOf(sequence(isOwn, async (own) => !own)).toEqualTypeOf<Step<Order, boolean, Shopper>>();
expectTypeOf(fanOut(isOwn)).toEqualTypeOf<Step<readonly Order[], boolean[], Shopper>>();
expectTypeOf(settle(isOwn)).toEqualTypeOf<Step<Order, Settled<boolean>, Shopper>>();
expectTypeOf(withFallback(z.boolean(), isOdd, isOwn)).toEqualTypeOf<Step<Order, boolean, Shopper>>();
expectTypeOf(when((_order: Order) => true, isOdd, isOwn)).toEqualTypeOf<Step<Order, boolean, Shopper>>();
expectTypeOf(parallel({ isOdd, isOwn })).toEqualTypeOf<
  Step<Order, { isOdd: boolean; isOwn: boolean }, Shopper>
>();
expectTypeOf(sequence(load, parallel({ describe, isOwn }))).toEqualTypeOf<
  Step<number, { describe: string; isOwn: boolean }, Shopper>
>();
expectTypeOf(
  sequence(load, keep('own', isOwn), keep('text', describe), async ({ id, own, text }, { context }) =>
    own ? `${context.name}: ${text}` : id,
  ),
).toEqualTypeOf<Step<number, string | number, Shopper>>();

// A pipeline's own type reaches the steps that are written in it.
export const declared: Step<Order, string, Shopper> = sequence(
  keep(
    'own',
    codeStep('own', ({ id }, { context }) => context.orders.includes(id)),
  ),
  parallel({ describe, name: async (_order, { context }) => context.name }),
  async ({ describe, name }, { context, progress }) => {
    progress(context.orders.length);
    return name + describe;
  },
);
// After a step that needs none, the first that reads it says so.
expectTypeOf(sequence(load, async (_order, { context }: ToolContext<Shopper>) => context.name)).toEqualTypeOf<
  Step<number, string, Shopper>
>();

// A tool, and so its assistant, needs what its pipeline needs.
const check = sequence(keep('own', isOwn), name);
const tool = defineTool({ ...base, execute: check, render: (text) => text.trim() });
expectTypeOf(tool).toEqualTypeOf<Tool<Order, string, Shopper>>();
const shop = defineAssistant({
  name: 'shop',
  instructions: '',
  tools: [tool, defineTool({ ...base, execute: isOdd })],
});
createApp({ assistant: shop, context: () => ({ name: 'Ann', orders: [] }) });
// @ts-expect-error: the pipeline needs a context.
createApp({ assistant: shop });

defineAssistant<Shopper>({
  name: 'shop',
  instructions: '',
  tools: [
    defineTool({
      ...base,
      execute: sequence(keep('own', isOwn), async ({ own }, { context }) => own && context.name),
    }),
    defineTool({ ...base, execute: codeStep('name', (_order, { context }) => context.name) }),
  ],
});

declare const ofTenant: Step<unknown, string, { tenant: string }>;
// @ts-expect-error: the steps need different contexts.
sequence(isOwn, ofTenant);
// @ts-expect-error: the branches need different contexts.
parallel({ isOwn, ofTenant });
// @ts-expect-error: it needs a context.
export const needsNone: Step<Order, boolean> = isOwn;
export const takesAny: Step<Order, boolean, Shopper> = isOdd;

// What programs for release 0.1.0 do.
declare const { user, signal, generate }: ToolContext;
const byHand = { user, signal, generate, callId: 'c1' };
sequence(load, parallel({ isOdd, describe }))(1, byHand);
settle(fanOut(keep('odd', isOdd)))([], byHand);
withFallback(
  z.boolean(),
  isOdd,
  when((_order: Order) => true, isOdd),
)({ id: 1 }, byHand);
sequence<number, Order, boolean>(load, isOdd)(1, byHand);
codeStep<number, string>('call', (_id, context: ToolContext) => context.callId)(1, byHand);
parallel<{ isOdd: typeof isOdd }>({ isOdd })({ id: 1 }, byHand);
export const twice = <Value>(step: Step<Value, Value>): Step<Value, Value> => sequence(step, step);
defineTool({ ...base, execute: (order, context) => isOdd(order, context) }).execute({ id: 1 }, byHand);
// @ts-expect-error: it has no context.
isOwn({ id: 1 }, byHand);
