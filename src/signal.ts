import { setMaxListeners } from 'node:events';

/** As much of an `AbortSignal` as the router needs. A real one fits. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason: unknown;
  throwIfAborted(): void;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/**
 * A signal and its controller in one plain object. Node 20 frees a real `AbortSignal` only in a full
 * collection, and a turn would need nine.
 */
export class LightSignal implements Signal {
  aborted = false;
  reason: unknown;
  #listeners: (() => void)[] = [];
  #real: AbortController | undefined;

  /** The real thing, for code that is not ours. */
  static real(signal: Signal): AbortSignal {
    if (!(signal instanceof LightSignal)) return signal as AbortSignal;
    if (!signal.#real) {
      signal.#real = new AbortController();
      setMaxListeners(0, signal.#real.signal);
      if (signal.aborted) signal.#real.abort(signal.reason);
    }
    return signal.#real.signal;
  }

  abort(reason: unknown = new DOMException('This operation was aborted', 'AbortError')): void {
    if (this.aborted) return;
    this.aborted = true;
    this.reason = reason;
    for (const listener of this.#listeners) listener();
    this.#listeners = [];
    this.#real?.abort(reason);
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }

  addEventListener(_type: 'abort', listener: () => void): void {
    if (!this.aborted) this.#listeners.push(listener);
  }

  removeEventListener(_type: 'abort', listener: () => void): void {
    this.#listeners = this.#listeners.filter((other) => other !== listener);
  }
}
