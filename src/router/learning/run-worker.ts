import { existsSync } from 'node:fs';
// The usual banner of a bundle declares `createRequire` itself.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker, type WorkerOptions } from 'node:worker_threads';
import type { RawConversation } from '../../store/learning/traffic-reader.js';
import type { Job, Trained, WorkerInput, WorkerOutput } from './worker.js';

export interface WorkerLimits {
  heapMb: number;
  ms: number;
}

const LIMITS: WorkerLimits = { heapMb: 512, ms: 300_000 };

/** Trains in a thread of its own, which has ended by the time this settles. It keeps no process alive. */
export async function runWorker(
  job: Job,
  traffic: AsyncIterable<RawConversation[]>,
  signal: AbortSignal,
  { heapMb, ms }: WorkerLimits = LIMITS,
): Promise<Trained> {
  signal.throwIfAborted();
  // The host's flags and environment would load its instruments again.
  const worker = startWorker({
    execArgv: [],
    env: {},
    resourceLimits: { maxOldGenerationSizeMb: heapMb, maxYoungGenerationSizeMb: 8 },
  });
  let fail: (error: unknown) => void = () => {};
  const answer = new Promise<Trained>((resolve, reject) => {
    fail = reject;
    worker.on('message', (output: WorkerOutput) =>
      'error' in output ? reject(new Error(output.error)) : resolve(output),
    );
    worker.on('error', reject).on('exit', () => reject(new Error('its thread ended early')));
  });
  worker.unref();
  const abort = () => fail(signal.reason);
  const timer = setTimeout(() => fail(new Error(`it took more than ${ms / 1000} seconds`)), ms).unref();
  signal.addEventListener('abort', abort);

  let isOver = false;
  const send = (input: WorkerInput) => worker.postMessage(input);
  async function feed() {
    send(job);
    for await (const page of traffic) {
      if (isOver) return;
      send(page);
    }
    send(null);
  }
  const feeding = feed().catch(fail);
  try {
    return await answer;
  } finally {
    isOver = true;
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
    await Promise.all([feeding, worker.terminate()]);
  }
}

function startWorker(options: WorkerOptions): Worker {
  // A CommonJS bundle has none.
  const here: string | undefined = import.meta.url;
  const [, extension] = /\/run-worker\.([jt]s)(\?|$)/.exec(here ?? '') ?? [];
  const file = extension && new URL(`./worker.${extension}`, here);
  if (!file || !existsSync(file))
    throw new Error("its worker's file is missing, as in a bundle. Keep tool-router external to the bundle");
  if (extension === 'js') return new Worker(file, options);

  // From source, a thread does not inherit the loader that reads TypeScript.
  const loader = pathToFileURL(
    Module.createRequire(file)
      .resolve('tsx/esm/api')
      .replace(/\.cjs$/, '.mjs'),
  );
  const [tsx, entry] = [loader, file].map((url) => `import(${JSON.stringify(url)})`);
  const script = `${tsx}.then(({ register }) => register() && ${entry});`;
  return new Worker(script, { ...options, eval: true });
}
