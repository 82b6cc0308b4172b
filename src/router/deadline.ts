import { setMaxListeners } from 'node:events';

/** The reason of a deadline that has passed, as opposed to one that was cancelled. */
class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
}

export const NEVER = Number.POSITIVE_INFINITY;

/** A time limit that also ends with its parent. Call `clear` when the work is over. */
export class Deadline {
  /** A `performance.now()` time. */
  readonly at: number;
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #parent: Deadline | AbortSignal | undefined;
  readonly #follow = () => this.abort(this.#parent?.reason);
  readonly #listeners = new Set<() => void>();
  #controller: AbortController | undefined;
  #reason: unknown;

  constructor(ms: number, parent?: Deadline | AbortSignal) {
    this.at = performance.now() + ms;
    this.#parent = parent;
    if (ms !== NEVER)
      this.#timer = setTimeout(
        () => this.abort(new TimeoutError('The time ran out.')),
        Math.min(ms, 2 ** 31 - 1),
      );
    if (parent?.aborted) this.#follow();
    else if (parent instanceof Deadline) parent.#listeners.add(this.#follow);
    else parent?.addEventListener('abort', this.#follow);
  }

  get aborted(): boolean {
    return this.#reason !== undefined;
  }

  get reason(): unknown {
    return this.#reason;
  }

  get timedOut(): boolean {
    return this.#reason instanceof TimeoutError;
  }

  /** Made on first use: Node 20 frees an `AbortSignal` only in a full collection, and most deadlines need none. */
  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      setMaxListeners(0, this.#controller.signal);
      if (this.aborted) this.#controller.abort(this.#reason);
    }
    return this.#controller.signal;
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.#reason;
  }

  /**
   * Ends as `work` does, or rejects on an abort, even if `work` ignores it.
   * After a cancellation, `work` gets `graceMs` more to end.
   */
  race<Value>(work: Value | Promise<Value>, graceMs = 0): Promise<Value> {
    return new Promise((resolve, reject) => {
      let grace: NodeJS.Timeout | undefined;
      const giveUp = () => {
        if (graceMs === 0 || this.timedOut) reject(this.#reason);
        else grace = setTimeout(reject, graceMs, this.#reason);
      };
      if (this.aborted) giveUp();
      else this.#listeners.add(giveUp);
      Promise.resolve(work)
        .then(resolve, reject)
        .then(() => {
          clearTimeout(grace);
          this.#listeners.delete(giveUp);
        });
    });
  }

  abort(reason: unknown = new DOMException('This operation was aborted', 'AbortError')): void {
    if (this.aborted) return;
    this.clear();
    this.#reason = reason;
    for (const listener of this.#listeners) listener();
    this.#controller?.abort(reason);
  }

  clear(): void {
    clearTimeout(this.#timer);
    if (this.#parent instanceof Deadline) this.#parent.#listeners.delete(this.#follow);
    else this.#parent?.removeEventListener('abort', this.#follow);
  }
}

/** Milliseconds since a `performance.now()` time, to a hundredth. */
export function msSince(start: number): number {
  return Math.round((performance.now() - start) * 100) / 100;
}
