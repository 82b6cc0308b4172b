import { RequestError } from './errors.js';

const LEAST_BYTES = 256 * 1024 * 1024;

/** Bounds the bytes that requests hold in memory together. No user gets more than half. */
export class ByteBudget {
  readonly #limit: number;
  readonly #byUser = new Map<string, number>();
  #held = 0;

  /** `largest` is the most that one request can need, which must always be able to fit. */
  constructor(largest: number) {
    this.#limit = Math.max(LEAST_BYTES, 2 * largest);
  }

  /** Throws `overloaded` unless the bytes would fit now. */
  check(userId: string, bytes: number): void {
    const own = this.#byUser.get(userId) ?? 0;
    if (this.#held + bytes > this.#limit || own + bytes > this.#limit / 2)
      throw new RequestError('overloaded', 'The server holds too many attachments just now. Try again.');
  }

  take(userId: string, bytes: number): void {
    this.check(userId, bytes);
    this.#add(userId, bytes);
  }

  release(userId: string, bytes: number): void {
    this.#add(userId, -bytes);
  }

  #add(userId: string, bytes: number): void {
    const own = (this.#byUser.get(userId) ?? 0) + bytes;
    this.#held += bytes;
    if (own > 0) this.#byUser.set(userId, own);
    else this.#byUser.delete(userId);
  }
}
