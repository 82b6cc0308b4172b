import type { Tool } from '../../tools/tool.js';
import { isPending, type Slot } from '../history/progress.js';

/** How a call stands to the others of its reply. One that cannot run counts as a read. */
export type Effect = 'read' | 'write' | 'concurrent';

export const effectOf = (tool: Tool | undefined): Effect =>
  !tool || tool.readOnly ? 'read' : tool.concurrent ? 'concurrent' : 'write';

export interface Job {
  slot: Slot;
  effect: Effect;
  /** It may turn out to need approval, which is known once it starts or ends. */
  mayWait?: boolean;
  /** `held`: a call ahead of it awaits approval, so it must not start. */
  run(order: { held: boolean; onStart(): void }): Promise<void>;
}

interface Placed {
  job: Job;
  done: Promise<void>;
  decided: Promise<unknown>;
}

/** Reads overlap, and so does a `concurrent` side effect. Any other keeps its place among them. */
const mustFollow = (later: Effect, earlier: Effect): boolean =>
  (later === 'write' || earlier === 'write') && later !== 'concurrent' && earlier !== 'concurrent';

/** No side effect overtakes an approval, and no read overtakes a waiting write. */
const mustHold = (later: Effect, earlier: Effect): boolean => later !== 'read' || earlier === 'write';

/** Runs the calls of one reply. If a write to the store fails, what follows it does not start. */
export async function runInOrder(
  jobs: readonly Job[],
  { oneAtATime }: { oneAtATime: boolean },
): Promise<void> {
  const placed: Placed[] = [];
  for (const job of jobs) {
    const ahead = placed.map((other) => other.job);
    const waits = placed.flatMap(({ job: { effect, mayWait }, done, decided }) => {
      if (oneAtATime || mustFollow(job.effect, effect)) return done;
      return mayWait && mustHold(job.effect, effect) ? decided : [];
    });
    let onStart = () => {};
    const started = new Promise<void>((resolve) => {
      onStart = resolve;
    });
    const run = () =>
      job.run({
        held: ahead.some(({ slot, effect }) => isPending(slot) && mustHold(job.effect, effect)),
        onStart,
      });
    const done = waits.length > 0 ? Promise.all(waits).then(run) : run();
    const decided = job.mayWait ? Promise.race([started, done]) : done;
    // The failure is thrown below, whether or not a later call waits on this.
    if (job.mayWait) decided.catch(() => {});
    placed.push({ job, done, decided });
  }
  // Calls that are already running are still waited for.
  for (const result of await Promise.allSettled(placed.map(({ done }) => done))) {
    if (result.status === 'rejected') throw result.reason;
  }
}
