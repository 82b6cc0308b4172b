import type { ModelAttempt } from './model.js';

/** One unit-length vector per text, in order. Rejects with a `ModelError`, or with the signal's reason. */
export type Embed = (
  texts: readonly string[],
  options: { signal: AbortSignal; onAttempt?: (attempt: ModelAttempt) => void },
) => Promise<Float32Array[]>;
