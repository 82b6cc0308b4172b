import { createHash } from 'node:crypto';

const DIMENSIONS = 64;

/** Texts that share words get similar vectors. */
export function wordVector(text) {
  const vector = new Array(DIMENSIONS).fill(0);
  for (const word of text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [text]) {
    vector[createHash('sha1').update(word).digest()[0] % DIMENSIONS] += 1;
  }
  return vector;
}

export function embeddingsReply({ model, input, encoding_format: format }, embed) {
  const vectors = [input].flat().map((text) => embed(text));
  const fault = vectors.find((vector) => !Array.isArray(vector));
  if (fault) return fault;
  const data = vectors.map((vector, index) => ({
    object: 'embedding',
    index,
    embedding:
      format === 'base64' ? Buffer.from(Float32Array.from(vector).buffer).toString('base64') : vector,
  }));
  const tokens = 5 * data.length;
  return {
    status: 200,
    body: { object: 'list', model, data, usage: { prompt_tokens: tokens, total_tokens: tokens } },
  };
}
