import { isDeepStrictEqual } from 'node:util';
import { type Hooks, ToolError } from 'tool-router';

export interface Vault {
  /** A keyed hash of at least 8 bytes. It must differ between users, and stay the same across restarts. */
  hash(userId: string, value: string): Buffer;
  put(userId: string, placeholder: string, value: string): void;
  get(userId: string, placeholder: string): string | undefined;
}

// In Latin letters only, since some scripts leave no space between an address and the words around it.
const EMAIL =
  /(?<!\w)[\p{sc=Latin}\w][\p{sc=Latin}\w.%+'-]{0,63}@(?:[\p{sc=Latin}\d-]{1,63}\.){1,8}\p{sc=Latin}{2,63}/gu;
// Unbroken, or in the usual groups. Matches may overlap, since other digits can stand before a card.
const CARD =
  /(?<!\d)(?=(\d{13,19}|\d{4}[\s.-]{1,3}\d{6}[\s.-]{1,3}\d{4,5}|\d{4}(?:[\s.-]{1,3}\d{4}){3})(?!\d))/g;
/** Megabytes would keep these patterns busy for seconds. */
const MAX_FILE_CHARS = 100_000;
const HIDDEN_DOMAIN = '@hidden.invalid';
/** Payment cards start with 2 to 6. */
const HIDDEN_PREFIX = '99';
const MAX_VALUES_PER_TEXT = 500;

/**
 * Swaps card numbers and email addresses for placeholders of the same form, which pass a tool's schema. A card's
 * keeps its last four digits. Only the tools in `restoreFor` get the real values, and only their user's own.
 */
export function redaction({ vault, restoreFor }: { vault: Vault; restoreFor: readonly string[] }): Hooks {
  function hide(text: string, userId: string): string {
    let count = 0;
    const keep = (placeholder: string, value: string) => {
      if (++count > MAX_VALUES_PER_TEXT)
        throw new ToolError(`That has more than ${MAX_VALUES_PER_TEXT} card numbers and email addresses.`);
      vault.put(userId, placeholder, value);
      return placeholder;
    };
    const withoutEmails = text.replace(EMAIL, (email) => {
      if (email.toLowerCase().endsWith(HIDDEN_DOMAIN)) return email;
      return keep(
        `email-${vault.hash(userId, email.toLowerCase()).toString('hex', 0, 6)}${HIDDEN_DOMAIN}`,
        email,
      );
    });
    return replaceCards(withoutEmails, (card) => {
      if (card.startsWith(HIDDEN_PREFIX)) return card;
      return /^[2-6]/.test(card) ? keep(cardLike(card, vault.hash(userId, card)), card) : undefined;
    });
  }

  function restore(text: string, userId: string): string {
    const real = (placeholder: string) => {
      const value = vault.get(userId, placeholder);
      if (value) return value;
      throw new ToolError('I do not have that card number or email address. Please give it again.');
    };
    const withCards = replaceCards(text, (card) => (card.startsWith(HIDDEN_PREFIX) ? real(card) : undefined));
    return withCards.replace(/email-[\da-f]+@hidden\.invalid/gi, (email) => real(email.toLowerCase()));
  }

  return {
    // Also the earlier messages, which /v1 and /chat/ui send again as they were typed.
    onMessage({ message, attachments, user }) {
      const hidden = hide(message, user.id);
      if (attachments.some(({ text = '' }) => text.length > MAX_FILE_CHARS))
        return {
          message: hidden,
          attachments: [],
          reply: 'That file is too long. Please send the part that matters.',
        };
      // Images and PDFs have no `text`, and go to the model as they are.
      const files = attachments.map(({ mediaType, name, data, text }) => ({
        mediaType,
        name: name && hide(name, user.id),
        data: text ? Buffer.from(hide(text, user.id)) : data,
      }));
      return { message: hidden, attachments: files };
    },
    beforeTool({ name, arguments: args, user }) {
      const change = restoreFor.includes(name) ? restore : hide;
      return { arguments: mapFields(args, (text) => change(text, user.id)) };
    },
    afterTool({ json, user }) {
      const result = mapText(json, (text) => hide(text, user.id));
      // An untouched result keeps its dates and instances for `render`.
      if (!isDeepStrictEqual(result, json)) return { result };
    },
    onToolError: ({ message, user }) => ({ message: hide(message, user.id) }),
  };
}

/** `replace` gets the digits of each number that passes the Luhn check, and may leave it by giving nothing. */
function replaceCards(text: string, replace: (card: string) => string | undefined): string {
  let [done, from] = ['', 0];
  for (const { index, 1: written = '' } of text.matchAll(CARD)) {
    const card = written.replace(/\D/g, '');
    const replacement = index >= from && passesLuhn(card) && replace(card);
    if (replacement) [done, from] = [done + text.slice(from, index) + replacement, index + written.length];
  }
  return done + text.slice(from);
}

function passesLuhn(card: string): boolean {
  const weighted = [...card].reverse().map((digit, at) => Number(digit) * (1 + (at % 2)));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

function cardLike(card: string, hash: Buffer): string {
  const middle = hash
    .readBigUInt64BE()
    .toString()
    .padStart(20, '0')
    .slice(7 - card.length);
  const candidates = [...'0123456789'].map((digit) => HIDDEN_PREFIX + middle + digit + card.slice(-4));
  return candidates.filter(passesLuhn).join('');
}

/** Changes every text in a JSON value: keys and numbers too. */
function mapText(json: unknown, change: (text: string) => string): unknown {
  if (typeof json === 'string') return change(json);
  if (typeof json === 'number' && Number.isInteger(json)) {
    const changed = change(String(json));
    return changed === String(json) ? json : changed;
  }
  if (Array.isArray(json)) return json.map((item) => mapText(item, change));
  return typeof json === 'object' && json !== null ? mapFields(json, change) : json;
}

function mapFields(json: object, change: (text: string) => string): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(json).map(([key, value]) => [change(key), mapText(value, change)]),
  );
}
