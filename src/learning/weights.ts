import { mix } from './counts.js';

/** Room past the last hash, so that a row of weights may start at any of them. */
export const MAX_ROW = 2048;

/** Weights are found by the hash of their feature, so a model holds no text and has a fixed size. */
export function newWeights(wanted: number, most: number): Float32Array {
  return new Float32Array(Math.min(most, 2 ** Math.ceil(Math.log2(wanted + 4096))) + MAX_ROW);
}

export const maskOf = (weights: Float32Array): number => weights.length - MAX_ROW - 1;

/** AdaGrad: each weight moves less the more it has moved. */
export class Optimiser {
  readonly #weights: Float32Array;
  readonly #squares: Float32Array;
  rate = 0;

  constructor(weights: Float32Array, damping: number) {
    this.#weights = weights;
    this.#squares = new Float32Array(weights.length).fill(damping);
  }

  step(place: number, gradient: number): void {
    const square = (this.#squares[place] ?? 0) + gradient * gradient;
    this.#squares[place] = square;
    this.#weights[place] = (this.#weights[place] ?? 0) + (this.rate * gradient) / Math.sqrt(square);
  }
}

/** Turns scores into probabilities, in place. */
export function softmax(scores: Float64Array): void {
  let most = Number.NEGATIVE_INFINITY;
  let total = 0;
  for (let i = 0; i < scores.length; i++) most = Math.max(most, scores[i] ?? 0);
  for (let i = 0; i < scores.length; i++) {
    scores[i] = Math.exp((scores[i] ?? 0) - most);
    total += scores[i] ?? 0;
  }
  for (let i = 0; i < scores.length; i++) scores[i] = (scores[i] ?? 0) / total;
}

/** Numbers from 0 up to 1, the same at every training. */
export function seededRandom(): () => number {
  let state = 0;
  return () => (mix(mix(++state, 1), 2) >>> 0) / 2 ** 32;
}

/** Gives every item once an epoch, in a new order each time, with the share of the training that is still to come. */
export function forEpochs<Item>(
  items: readonly Item[],
  epochs: number,
  visit: (item: Item, left: number) => void,
): void {
  const random = seededRandom();
  let done = 0;
  for (let epoch = 0; epoch < epochs; epoch++) {
    const order = items.map((item) => ({ item, rank: random() })).sort((a, b) => a.rank - b.rank);
    for (const { item } of order) visit(item, 1 - done++ / (epochs * items.length));
  }
}

/** The first items whose costs fit a budget. */
export function within<Item>(items: readonly Item[], budget: number, costOf: (item: Item) => number): Item[] {
  let spent = 0;
  const end = items.findIndex((item) => {
    spent += costOf(item);
    return spent > budget;
  });
  return items.slice(0, end === -1 ? items.length : end);
}

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

/** A count on a scale of a few steps: 0, 1, 2 or 3, 4 to 7, and so on. */
export const magnitudeOf = (count: number): number => Math.min(32 - Math.clz32(count), 5);
