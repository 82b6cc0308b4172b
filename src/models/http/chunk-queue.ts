/** Hands a body's chunks to one reader, at a fraction of a stream's cost. Chunks that wait are joined. */
export class ChunkQueue implements AsyncIterableIterator<Uint8Array> {
  readonly #cancel: () => void;
  #waiting: Uint8Array[] = [];
  #ending: { error?: Error } | undefined;
  #wake: (() => void) | undefined;

  /** `cancel` is called when the reader leaves before the end. */
  constructor(cancel: () => void) {
    this.#cancel = cancel;
  }

  push(chunk: Uint8Array): void {
    this.#waiting.push(chunk);
    this.#wake?.();
  }

  end(error?: Error): void {
    this.#ending ??= { error };
    this.#wake?.();
  }

  async next(): Promise<IteratorResult<Uint8Array, undefined>> {
    if (this.#waiting.length === 0 && !this.#ending) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    this.#wake = undefined;
    const chunks = this.#waiting.splice(0);
    if (chunks[0]) return { done: false, value: chunks.length > 1 ? Buffer.concat(chunks) : chunks[0] };
    if (this.#ending?.error) throw this.#ending.error;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Uint8Array, undefined>> {
    if (!this.#ending) this.#cancel();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
