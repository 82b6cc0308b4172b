import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const PAYMENT_ASSISTANT = fileURLToPath(new URL('payment-assistant.js', import.meta.url));

/** A model that turns the message "pay REFERENCE MS" into that call, and answers anything else in words. */
export function paymentScript({ messages }) {
  const { role, content } = messages.at(-1);
  const [name, reference, ms = 0] = content.split(' ');
  if (role !== 'user' || !name.startsWith('pay')) return 'Done.';
  return { calls: [{ name, arguments: { reference, ms: Number(ms) } }] };
}

export const readLedger = (file: string) =>
  existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
