import type { Signal } from '../../signal.js';
import type { Locks } from '../store.js';

/** Locks within one process. Another process on the same file is fenced off by `writeTurn`'s checks. */
export class ProcessLocks implements Locks {
  /** Each held lock's waiters, in order of arrival. */
  readonly #queues = new Map<string, Set<() => void>>();

  async acquire(name: string, signal: Signal): Promise<(() => Promise<void>) | undefined> {
    if (signal.aborted) return undefined;
    const queue = this.#queues.get(name);
    if (!queue) this.#queues.set(name, new Set());
    else if (!(await waitIn(queue, signal))) return undefined;

    let held = true;
    return async () => {
      if (held) this.#passOn(name);
      held = false;
    };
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

function waitIn(queue: Set<() => void>, signal: Signal): Promise<boolean> {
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
