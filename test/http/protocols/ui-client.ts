import { AbstractChat, DefaultChatTransport } from 'ai';

/** What `useChat` runs, less React. */
export function chatWith(url, { key = 'ann-key', messages = [], ...options } = {}) {
  const state = {
    status: 'ready',
    messages: structuredClone(messages),
    pushMessage: (message) => state.messages.push(structuredClone(message)),
    popMessage: () => state.messages.pop(),
    replaceMessage: (index, message) => state.messages.splice(index, 1, structuredClone(message)),
    snapshot: (value) => structuredClone(value),
  };
  const transport = new DefaultChatTransport({
    api: `${url}/chat/ui`,
    headers: { authorization: `Bearer ${key}` },
  });
  return new (class extends AbstractChat {})({ state, transport, ...options });
}
