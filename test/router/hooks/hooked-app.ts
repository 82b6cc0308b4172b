import { z } from 'zod';
import { startApp, tool } from '../../support/test-app.js';

export const DOWN = () => ({ status: 500 });
export const never = () => new Promise(() => {});
export const broken = () => {
  throw new Error('the secret cause');
};

/** A message that the embedded router is sure of. */
export const SHOW = 'show the details of customer C1042';

export const showCustomer = (traits) =>
  tool('showCustomer', {
    description: 'Show the details of a customer.',
    examples: ['show the details of customer C7', 'show customer C55', 'details of customer C9001'],
    parameters: z.object({ id: z.string().regex(/^C\d+$/) }),
    readOnly: true,
    execute: ({ id }) => ({ id }),
    render: ({ id }) => `${id} lives in Leeds.`,
    ...traits,
  });

/** The app with an assistant of these fields. */
export async function hookedApp({ tools = [], script, settings, context, authenticate, ...fields }) {
  const assistant = { name: 'test', instructions: 'Help.', tools, ...fields };
  const app = await startApp({ assistant, script, settings, context, authenticate });
  const trace = async ({ turnId }) => (await app.get(`/turns/${turnId}`)).body;
  return {
    ...app,
    trace,
    hookSteps: async (answer) => (await trace(answer)).steps.filter(({ type }) => type === 'hook'),
    sent: () => JSON.stringify(app.model.requests),
    /** All that is kept of a turn, or logged. */
    kept: async (answer) =>
      JSON.stringify([await trace(answer), (await app.get('/conversations')).body, app.logs]),
    complete: (messages, rest) => app.post('/v1/chat/completions', { messages, ...rest }),
    mcp: (method, params) =>
      app.post(
        '/mcp',
        { jsonrpc: '2.0', id: 1, method, params },
        { accept: 'application/json, text/event-stream' },
      ),
  };
}

export const ui = (role, ...parts) => ({
  role,
  parts: parts.map((part) => (typeof part === 'string' ? { type: 'text', text: part } : part)),
});

export const approve = ({ conversationId, toolCalls }) => ({
  conversationId,
  approvals: [{ toolCallId: toolCalls[0].id, approved: true }],
});

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const namesOffered = (request) => (request.tools ?? []).map((offered) => offered.function.name);
