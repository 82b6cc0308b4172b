import { z } from 'zod';
import type { Message } from '../../models/message.js';
import type { Scope } from '../scope.js';
import { FAILED, readChange, runHook } from './run-hook.js';

/** A user's message once `onMessage` has seen it. */
export interface ScreenedMessage {
  /** What is stored, logged and shown. */
  message: string;
  /** What models are sent, now and in later turns. */
  forModel: string;
  /** Ends the turn. */
  reply?: string;
}

const WITHHELD = '[This message was withheld.]';
const UNCHECKED: ScreenedMessage = {
  message: WITHHELD,
  forModel: WITHHELD,
  reply: 'Sorry, I could not take that message. Please try again in a moment.',
};

const notBlank = z.string().regex(/\S/, { error: 'must not be blank' });
const changeSchema = z.object({ message: z.string().optional(), reply: notBlank.nullish() });

export async function screenMessage(
  original: string,
  scope: Scope,
  { isEarlier = false } = {},
): Promise<ScreenedMessage> {
  let message = original;
  for (const { index, run } of scope.services.hooks.onMessage) {
    const change = await runHook(scope, { hook: 'onMessage', index }, async (given, note) => {
      const change = readChange(await run({ message, isEarlier, ...given }), changeSchema, message);
      const changed = (change.message ?? message) === message ? undefined : ['message'];
      if (!isEarlier && (change.reply || changed))
        note({ outcome: change.reply ? 'refused' : 'changed', changed });
      return change;
    });
    if (change === FAILED) return UNCHECKED;
    if (change.message !== undefined && change.message !== message)
      message = change.message.trim() ? change.message : WITHHELD;
    // Or "do what I asked above" would get a refused message past the hook.
    if (change.reply)
      return { message, forModel: change.message === undefined ? WITHHELD : message, reply: change.reply };
  }
  return { message, forModel: message };
}

/** A client that holds the history sends its messages again as they were typed. */
export async function screenEarlier(messages: readonly Message[], scope: Scope): Promise<Message[]> {
  const screened: Message[] = [];
  for (const message of messages) {
    if (message.role !== 'user') screened.push(message);
    else {
      const { forModel } = await screenMessage(message.text, scope, { isEarlier: true });
      screened.push({ ...message, text: forModel.toWellFormed() });
    }
  }
  return screened;
}
