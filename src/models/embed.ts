import { isRecord } from '../tools/json.js';
import { Breaker } from './failure/breaker.js';
import { ReportedFailure } from './failure/failure-of.js';
import type { ModelClient } from './http/model-client.js';
import type { ModelAttempt } from './model.js';
import { readTokenCounts, type TokenCounts } from './reply/wire-values.js';

/** One unit-length vector per text, in order. Rejects with a `ModelError`, or with the signal's reason. */
export type Embed = (
  texts: readonly string[],
  options: { signal: AbortSignal; onAttempt?: (attempt: ModelAttempt) => void },
) => Promise<Float32Array[]>;

// Gemini takes at most 100 texts a request.
const BATCH_SIZE = 96;
const MAX_TEXT_CHARS = 8000;
// Ranking works without embeddings, so they are not worth a long wait.
const LONGEST_WAIT_MS = 10_000;

export function createEmbed(client: ModelClient, timeoutMs: number): Embed {
  const breaker = new Breaker();
  const { model, vendor } = client.target;
  // base64 is a quarter of the size, but not every server knows it.
  const format = vendor === 'openai' || vendor === 'azure' ? 'base64' : 'float';

  return async (texts, { signal, onAttempt }) => {
    const vectors: Float32Array[] = [];
    for (let start = 0; start < texts.length; start += BATCH_SIZE) {
      const batch = texts.slice(start, start + BATCH_SIZE);
      const input = batch.map((text) => text.slice(0, MAX_TEXT_CHARS).toWellFormed() || ' ');
      const send = () =>
        client.exchange({
          operation: 'embeddings',
          path: '/embeddings',
          body: JSON.stringify({ model, input, encoding_format: format }),
          sink: new VectorSink(input.length),
          signal,
          timeoutMs: Math.min(timeoutMs, LONGEST_WAIT_MS),
          giveUpAt: Number.POSITIVE_INFINITY,
          onAttempt,
        });
      vectors.push(...(await breaker.run(send)));
    }
    return vectors;
  };
}

class VectorSink {
  ended = false;
  usage: TokenCounts | undefined;
  readonly #expected: number;
  #entries: Record<string, unknown>[] = [];

  constructor(expected: number) {
    this.#expected = expected;
  }

  readWhole(body: Record<string, unknown>): void {
    if (!Array.isArray(body.data)) throw new ReportedFailure(body);
    this.usage = readTokenCounts(body.usage);
    this.#entries = body.data.filter(isRecord).sort((a, b) => Number(a.index ?? 0) - Number(b.index ?? 0));
  }

  result(): Float32Array[] {
    const vectors = this.#entries.map(({ embedding }) => unitVector(embedding));
    const size = vectors[0]?.length;
    const usable = (vector: Float32Array) => vector.length === size && vector.every(Number.isFinite);
    if (size && vectors.length === this.#expected && vectors.every(usable)) return vectors;
    throw new ReportedFailure('The reply does not hold one vector for each text.', 'server');
  }
}

function unitVector(embedding: unknown): Float32Array {
  const vector =
    typeof embedding === 'string'
      ? fromBase64(embedding)
      : Float32Array.from(Array.isArray(embedding) ? embedding : []);
  const length = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0)) || 1;
  return vector.map((value) => value / length);
}

function fromBase64(text: string): Float32Array {
  const bytes = Buffer.from(text, 'base64');
  return Float32Array.from({ length: Math.floor(bytes.length / 4) }, (_, at) => bytes.readFloatLE(4 * at));
}
