import type { ModelAttempt } from './model.js';

// Beside a reply that takes longer than this, the cost of reading it as a stream is nothing.
const QUICK_MS = 1000;
const QUICK_REPLIES_TO_TRUST = 10;

/**
 * Decides whether a model is asked for a stream although the caller wants none. Only a stream tells a model that
 * is still writing from one that hangs, but it costs more to read, so a quick model is spared it.
 */
export class StreamPolicy {
  readonly #slowMs: number;
  #streamsLeft: number;

  /** A local model is taken to be slow until it shows otherwise. */
  constructor(timeoutMs: number, isLocal: boolean) {
    this.#slowMs = timeoutMs / 3;
    this.#streamsLeft = isLocal ? QUICK_REPLIES_TO_TRUST : 0;
  }

  get needsStream(): boolean {
    return this.#streamsLeft > 0;
  }

  note({ durationMs, error, inputTokens }: ModelAttempt): void {
    if (durationMs > this.#slowMs || error?.code === 'timeout') this.#streamsLeft = QUICK_REPLIES_TO_TRUST;
    else if (!error && durationMs < QUICK_MS && this.needsStream) {
      // Some servers count tokens only in a plain reply.
      this.#streamsLeft = inputTokens > 0 ? this.#streamsLeft - 1 : 0;
    }
  }
}
