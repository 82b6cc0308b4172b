import type { Message } from '../models/message.js';
import type { Model } from '../models/model.js';
import type { Registry } from '../tools/registry.js';
import { humanise, renderOutcome } from '../tools/render.js';
import type { Assistant, User } from '../tools/tool.js';

export interface EmbeddedRouter {
  modelFor(user: User): Model;
  /** The calls for the last user message if sure of the whole message and all arguments; else undefined. */
  sureCalls(
    messages: readonly Message[],
    user: User,
  ): { name: string; arguments: Record<string, unknown> }[] | undefined;
}

export function createEmbeddedRouter(options: {
  registry: Registry;
  assistant: Pick<Assistant, 'name' | 'smallTalk'>;
}): EmbeddedRouter {
  const { registry } = options;
  return {
    sureCalls: () => undefined,
    modelFor: () => ({
      name: 'embedded',
      async ask({ messages }) {
        const turn = messages.slice(messages.findLastIndex(({ role }) => role === 'user'));
        const results = turn.flatMap((message) =>
          message.role === 'tool' && message.outcome
            ? renderOutcome(message.name, registry.get(message.name)?.definition, message.outcome)
            : [],
        );
        const text = results.join('\n\n') || `I can: ${[...registry.keys()].map(humanise).join(', ')}.`;
        return { message: { role: 'assistant', text, calls: [] }, finish: 'done' };
      },
    }),
  };
}
