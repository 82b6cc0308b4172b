import { onTestFinished } from 'vitest';
import { createEmbeddedRouter, SURE } from '../../src/embedded/embedded-router.js';
import { createRouter } from '../../src/index.js';
import { createRegistry, mayRun } from '../../src/tools/registry.js';
import { LOCAL_USER } from '../../src/tools/tool.js';
import { collectingLogger } from '../support/test-app.js';

/** A router with no model. `say` sends messages in a new conversation, and gives the last answer. */
export function openRouter(assistant, settings = {}) {
  const router = createRouter({
    assistant,
    logger: collectingLogger(),
    settings: {
      DATABASE_URL: ':memory:',
      RATE_LIMIT_PER_MINUTE: 0,
      TOOL_RATE_LIMIT_PER_MINUTE: 0,
      ...settings,
    },
  });
  async function say(messages, { user, ...request } = {}) {
    let answer;
    for (const message of [messages].flat())
      answer = await router.chat({ message, conversationId: answer?.conversationId, ...request }, { user });
    return { ...answer, calls: answer.toolCalls.map((call) => [call.name, call.arguments]) };
  }
  return { say, close: router.close };
}

const routers = new WeakMap();
function embeddedRouterOf(assistant) {
  if (!routers.has(assistant))
    routers.set(assistant, createEmbeddedRouter({ registry: createRegistry(assistant.tools), assistant }));
  return routers.get(assistant);
}

/** Texts are the user's and the assistant's by turns. Whole messages stay as they are. */
export const historyOf = (texts) =>
  texts.map((text, at) => {
    if (typeof text !== 'string') return text;
    return at % 2 ? { role: 'assistant', text, calls: [] } : { role: 'user', text };
  });

export const predict = (assistant, texts, threshold, conversation = {}) =>
  embeddedRouterOf(assistant).predict(
    { messages: historyOf(texts), toolChoice: 'auto', accessTo: () => 'allowed', ...conversation },
    threshold,
  );

/** What the embedded router makes of a history in an outage: its calls, or else its reply. */
export async function ask(assistant, texts, toolChoice = 'auto', conversation = {}) {
  const { calls, reply } = await predict(assistant, texts, 0, { toolChoice, ...conversation });
  return reply || calls.map((call) => [call.name, call.arguments]);
}

export async function sureCalls(assistant, texts, user = LOCAL_USER) {
  const accessTo = (tool) => (mayRun(user, tool) ? 'allowed' : 'locked');
  const { calls } = await predict(assistant, texts, SURE, { accessTo });
  return calls.length > 0 ? calls.map((call) => ({ name: call.name, arguments: call.arguments })) : undefined;
}

export function talk(assistant, messages, options) {
  const { say, close } = openRouter(assistant);
  onTestFinished(close);
  return say(messages, options);
}
