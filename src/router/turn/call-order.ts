import type { Tool } from '../../tools/tool.js';
import { isUsersDenial } from '../../tools/tool-call.js';
import { type CallState, isPending } from '../history/transcript.js';

/** How a call stands to the others of its reply. */
export type Effect = 'read' | 'write' | 'concurrent';

/** A call that is not ours to run counts as a read. */
export const effectOf = (tool: Tool | undefined): Effect =>
  !tool || tool.readOnly ? 'read' : tool.concurrent ? 'concurrent' : 'write';

/** What keeps a call from starting: one ahead of it waits, was denied, or needs approval and has failed. */
export type Obstacle = 'waiting' | 'denied' | 'failed';

/** Waits a while for a handler that has outlived its time limit. */
export type Straggler = () => Promise<void>;

export interface Job {
  call: CallState;
  effect: Effect;
  /** It may turn out to need approval, which is known once it starts or ends. */
  mayWait?: boolean;
  run(order: { obstacle: Obstacle | undefined; onStart(): void }): Promise<Straggler | undefined>;
}

interface Placed {
  job: Job;
  done: Promise<Straggler | undefined>;
  started: Promise<void>;
}

/** Reads overlap each other. A write keeps its place among the reads and the other writes. */
const mustFollow = (later: Effect, earlier: Effect): boolean =>
  later !== 'concurrent' && earlier !== 'concurrent' && (later === 'write' || earlier === 'write');

/** No side effect overtakes a waiting call, and no read a waiting write. */
const mustHold = (later: Effect, earlier: Effect): boolean => later !== 'read' || earlier === 'write';

function obstacleTo({ effect }: Job, ahead: readonly Job[]): Obstacle | undefined {
  if (ahead.some((other) => isPending(other.call) && mustHold(effect, other.effect))) return 'waiting';
  if (effect === 'read') return undefined;
  // The model asked for this side effect in the belief that the guarded call would run.
  const errors = ahead.flatMap(({ call, mayWait }) => (mayWait && call.record.error) || []);
  if (errors.some(isUsersDenial)) return 'denied';
  // A call that is still running reads as interrupted.
  return errors.some(({ code }) => code !== 'duplicate' && code !== 'interrupted') ? 'failed' : undefined;
}

/** Runs the calls of one reply. If a write to the store fails, what follows it does not start. */
export async function runInOrder(
  jobs: readonly Job[],
  { oneAtATime }: { oneAtATime: boolean },
): Promise<void> {
  const placed: Placed[] = [];
  for (const [index, job] of jobs.entries()) {
    const waits = placed.flatMap(({ job: { effect, mayWait }, done, started }): Promise<unknown>[] => {
      if (oneAtATime || mustFollow(job.effect, effect)) return [done.then((straggler) => straggler?.())];
      return mayWait && mustHold(job.effect, effect) ? [Promise.race([started, done])] : [];
    });
    let onStart = () => {};
    const started = new Promise<void>((resolve) => {
      onStart = resolve;
    });
    const run = () => job.run({ obstacle: obstacleTo(job, jobs.slice(0, index)), onStart });
    placed.push({ job, started, done: waits.length > 0 ? Promise.all(waits).then(run) : run() });
  }
  // Calls that are already running are still waited for.
  for (const result of await Promise.allSettled(placed.map(({ done }) => done))) {
    if (result.status === 'rejected') throw result.reason;
  }
}
