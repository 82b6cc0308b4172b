import type { Message } from '../message.js';

const BRIDGE: Message = { role: 'assistant', text: '(No reply was given.)', calls: [] };

/** The history as the strictest chat templates need it: no empty message, and the roles taking turns. */
export function shapeHistory(messages: readonly Message[]): Message[] {
  const shaped: Message[] = [];
  for (const message of messages) {
    const last = shaped.at(-1);
    if (message.role === 'tool') {
      shaped.push(message);
      continue;
    }
    if (message.text.trim() === '' && (message.role === 'user' || message.calls.length === 0)) continue;
    if (last?.role === message.role) {
      shaped[shaped.length - 1] = { ...message, text: `${last.text}\n\n${message.text}`.trimEnd() };
      continue;
    }
    if (last?.role === 'tool' && message.role === 'user') shaped.push(BRIDGE);
    shaped.push(message);
  }
  return shaped;
}
