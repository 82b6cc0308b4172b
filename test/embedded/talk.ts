import { onTestFinished } from 'vitest';
import { createRouter } from '../../src/index.js';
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

export function talk(assistant, messages, options) {
  const { say, close } = openRouter(assistant);
  onTestFinished(close);
  return say(messages, options);
}
