import { setMaxListeners } from 'node:events';

/** The reason of a signal whose time ran out, as opposed to one that was cancelled. */
class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
}

/** A signal that aborts at a time or with its parent. Call `clear` when the work is over. */
export class Deadline {
  /** A `performance.now()` time. */
  readonly at: number;
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  readonly #timer: NodeJS.Timeout;
  readonly #parent: AbortSignal | undefined;
  readonly #follow = () => this.abort(this.#parent?.reason);

  constructor(ms: number, parent?: AbortSignal) {
    this.at = performance.now() + ms;
    this.#parent = parent;
    setMaxListeners(0, this.signal);
    this.#timer = setTimeout(
      () => this.abort(new TimeoutError('The time ran out.')),
      Math.min(ms, 2 ** 31 - 1),
    );
    if (parent?.aborted) this.#follow();
    else parent?.addEventListener('abort', this.#follow);
  }

  get timedOut(): boolean {
    return this.signal.reason instanceof TimeoutError;
  }

  /**
   * Settles as `work` does, or rejects once the signal aborts, even if `work` ignores it.
   * After a cancellation, `work` gets `graceMs` more to settle.
   */
  race<Value>(work: Value | Promise<Value>, graceMs = 0): Promise<Value> {
    return new Promise((resolve, reject) => {
      let grace: NodeJS.Timeout | undefined;
      const giveUp = () => {
        if (graceMs === 0 || this.timedOut) reject(this.signal.reason);
        else grace = setTimeout(reject, graceMs, this.signal.reason);
      };
      if (this.signal.aborted) giveUp();
      else this.signal.addEventListener('abort', giveUp);
      Promise.resolve(work)
        .then(resolve, reject)
        .then(() => {
          clearTimeout(grace);
          this.signal.removeEventListener('abort', giveUp);
        });
    });
  }

  abort(reason?: unknown): void {
    this.clear();
    this.#controller.abort(reason);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#parent?.removeEventListener('abort', this.#follow);
  }
}

/** Milliseconds since a `performance.now()` time, to a hundredth. */
export function msSince(start: number): number {
  return Math.round((performance.now() - start) * 100) / 100;
}
