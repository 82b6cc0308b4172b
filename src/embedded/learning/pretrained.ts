import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { fingerprintOfTool } from '../../learning/example.js';
import type { RegisteredTool } from '../../tools/registry.js';
import type { Trained } from './train.js';

/** The key under which an assistant of ours brings what training would give. */
export const PRETRAINED = Symbol('pretrained');

export interface Pretrained {
  /** The `hashOfLessons` that it was trained on. */
  hash: string;
  /** What `writeModel` gave. */
  model: string;
}

/** Coarser weights would move close calls. */
const STEPS = 1024;

export function hashOfLessons(tools: readonly RegisteredTool[], chat: readonly string[]): string {
  const lessons = tools.map(({ spec, definition }) => [fingerprintOfTool(spec), definition.examples]);
  return createHash('sha256')
    .update(JSON.stringify([lessons, chat]))
    .digest('base64url');
}

/** JSON, in which each table of weights is gzipped 16-bit numbers in base 64. */
export const writeModel = (trained: Trained): string =>
  JSON.stringify(trained, (_key, value: unknown) =>
    value instanceof Float32Array
      ? gzipSync(Int16Array.from(value, (weight) => Math.round(weight * STEPS))).toString('base64')
      : value,
  );

export function readModel(model: string): Trained {
  const { classifier, passages, ...counts } = JSON.parse(model);
  const weights = readWeights(classifier.weights);
  return { ...counts, classifier: { ...classifier, weights }, passages: passages && readWeights(passages) };
}

function readWeights(text: string): Float32Array {
  const steps = new Int16Array(new Uint8Array(gunzipSync(Buffer.from(text, 'base64'))).buffer);
  const weights = new Float32Array(steps);
  for (let at = 0; at < weights.length; at++) (weights[at] as number) /= STEPS;
  return weights;
}
