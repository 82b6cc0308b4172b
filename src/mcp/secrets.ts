import { isRecord } from '../tools/json.js';
import type { ServerConfig } from './server-config.js';

const SECRET_NAME = /key|token|secret|passw|credential|auth|cookie|signature|(^|[_-])(pass|pwd|pat)($|[_-])/i;
// A value such as "1" or "true" would blank out ordinary words.
const MIN_SECRET_CHARS = 6;

/** Keeps what a server was given from coming back out through what it says. */
export class Secrets {
  readonly #all: string[];
  readonly #named: string[];

  constructor(config: ServerConfig) {
    const entries =
      'url' in config
        ? [...Object.entries(config.headers), ...new URL(config.url).searchParams]
        : Object.entries(config.env);
    const passwords = entries.flatMap(([, value]) => (URL.canParse(value) ? new URL(value).password : []));
    const valuesOf = (chosen: typeof entries) =>
      [...passwords, ...chosen.flatMap(([, value]) => [value, value.replace(/^(bearer|basic|token) +/i, '')])]
        .filter((value) => value.length >= MIN_SECRET_CHARS)
        .flatMap((value) => [
          value,
          JSON.stringify(value).slice(1, -1),
          encodeURIComponent(value.toWellFormed()),
        ])
        .sort((a, b) => b.length - a.length);
    this.#all = [...new Set(valuesOf(entries))];
    this.#named = [...new Set(valuesOf(entries.filter(([name]) => SECRET_NAME.test(name))))];
  }

  /** For errors and logs: every configured value is blanked. */
  blank(text: string): string {
    return blankOut(this.#all, text);
  }

  /** For results: only values named as secrets are, since a folder or a region is often part of the answer. */
  blankResult(value: unknown): unknown {
    if (this.#named.length === 0) return value;
    if (typeof value === 'string') return blankOut(this.#named, value);
    if (Array.isArray(value)) return value.map((item) => this.blankResult(item));
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map((entry) => this.blankResult(entry) as typeof entry));
  }
}

function blankOut(secrets: readonly string[], text: string): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '[secret]'), text);
}
