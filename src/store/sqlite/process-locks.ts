import type { Lock, Locks } from '../store.js';

/** Locks within one process, which cannot be lost. */
export class ProcessLocks implements Locks {
  /** Each held lock's waiters, in order of arrival. */
  readonly #queues = new Map<string, Set<() => void>>();

  async acquire(name: string, signal: AbortSignal): Promise<Lock | undefined> {
    if (signal.aborted) return undefined;
    const queue = this.#queues.get(name);
    if (!queue) this.#queues.set(name, new Set());
    else if (!(await waitIn(queue, signal))) return undefined;

    let held = true;
    const release = async () => {
      if (held) this.#passOn(name);
      held = false;
    };
    return { fence: () => undefined, release };
  }

  async isHeld(name: string): Promise<boolean> {
    return this.#queues.has(name);
  }

  #passOn(name: string): void {
    const [admitNext] = this.#queues.get(name) ?? [];
    if (admitNext) admitNext();
    else this.#queues.delete(name);
  }
}

function waitIn(queue: Set<() => void>, signal: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const leave = () => {
      queue.delete(leave);
      signal.removeEventListener('abort', leave);
      resolve(!signal.aborted);
    };
    queue.add(leave);
    signal.addEventListener('abort', leave);
  });
}
