import { z } from 'zod';
import {
  type AppOptions,
  type Assistant,
  createApp,
  createRouter,
  defineAssistant,
  defineTool,
  type Hooks,
  type Router,
  type RouterOptions,
  type Tool,
  type ToolContext,
} from '../../../src/index.js';

interface Shopper {
  name: string;
  orders: string[];
}

const parameters = z.object({ id: z.string() });

const annotated = defineTool({
  name: 'annotated',
  description: '',
  parameters,
  execute: ({ id }, { context, log }: ToolContext<Shopper>) => {
    log.info('Looking');
    return { isOwn: context.orders.includes(id) };
  },
  enabled: ({ context }) => context.orders.length > 0,
  forModel: ({ isOwn }, { context }) => `${context.name}: ${isOwn}`,
});

const untyped = defineTool({
  name: 'untyped',
  description: '',
  parameters,
  execute: (_args, { progress, log, attachments, now, timeZone }) => {
    progress(attachments.length);
    log.info(timeZone.trim());
    return now.getTime();
  },
  forModel: (time) => time.toFixed(),
});

const guard: Hooks<Shopper> = {
  beforeTool: ({ context, arguments: { id } }) =>
    context.orders.includes(String(id)) ? undefined : { deny: 'No.' },
};
const anyone: Hooks = { onReply: async ({ text }) => ({ text }), onMessage() {} };

const shop = defineAssistant<Shopper>({
  name: 'shop',
  instructions: ({ context }) => `You help ${context.name}.`,
  hooks: [guard, anyone, { beforeModel: ({ context, tools }) => ({ tools: context.name ? tools : [] }) }],
  tools: [
    annotated,
    untyped,
    defineTool({
      name: 'inline',
      description: '',
      parameters,
      execute: ({ id }, { context }) => context.orders.indexOf(id),
    }),
    { name: 'plain', description: '', parameters, execute: (_args, { context }) => context.name },
  ],
});

const ann: Shopper = { name: 'Ann', orders: [] };
createApp({ assistant: shop, context: async (request, user) => ({ name: user.id, orders: [request.path] }) });
createRouter({ assistant: shop }).chat({ message: 'Hi' }, { context: ann });
// @ts-expect-error The assistant needs a context.
createApp({ assistant: shop });
// @ts-expect-error It lacks orders.
createApp({ assistant: shop, context: () => ({ name: 'Ann' }) });
// @ts-expect-error The assistant needs a context.
createRouter({ assistant: shop }).chat({ message: 'Hi' });
// @ts-expect-error It is of another type.
createRouter({ assistant: shop }).chat({ message: 'Hi' }, { context: 'Ann' });
// @ts-expect-error The tool needs another context.
defineAssistant<{ tenant: string }>({ name: 'other', instructions: '', tools: [annotated] });
// @ts-expect-error A hook returns no such field.
export const misspelt: Hooks = { beforeTool: () => ({ denied: true }) };

// The type is also inferred from a tool.
const inferred = defineAssistant({
  name: 'shop',
  instructions: ({ context }) => context.name,
  tools: [annotated, untyped],
});
createApp({ assistant: inferred, context: () => ann });
createApp({
  assistant: defineAssistant({ name: 'any', instructions: ({ user }) => user.id, tools: [untyped] }),
});

// What programs for release 0.1.0 do.
declare const { user, signal, generate }: ToolContext;
const byHand: ToolContext = { user, signal, generate, callId: 'c1' };
untyped.execute({ id: '1' }, byHand);
const tools: Tool[] = [untyped];
const old: Assistant = defineAssistant({ name: 'old', instructions: 'Help.', tools });
old.tools[0]?.execute({}, byHand);
const options: AppOptions = { assistant: { ...old, instructions: old.instructions.trim() } };
const routerOptions: RouterOptions = options;
const router: Router = createRouter(routerOptions);
router.chat({ message: routerOptions.assistant.instructions });
createApp(options);
declare const [given, givenToo]: [...Parameters<typeof createApp>, ...Parameters<typeof createRouter>];
export const both: [AppOptions, RouterOptions] = [given, givenToo];

interface Extended extends ToolContext {
  db: string;
}
export const extended: Extended = { ...byHand, db: '' };

export const named: ReturnType<typeof defineAssistant> = old;
export const namedText: string = named.instructions;

export const terse: Hooks = {
  beforeTool: ({ name }) => name === 'refund' && { deny: 'Not today.' },
  onReply: ({ text }) => (text ? null : { text: 'Sorry.' }),
};
