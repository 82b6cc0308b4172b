import { mix, shuffled } from './hashing.js';

export interface Sample {
  features: readonly number[];
  label: number;
}

const MASK = (1 << 16) - 1;
const RATE = 3;
/** One feature in this many is hidden at each step, so that the weights spread over all the evidence. */
const DROPOUT_ONE_IN = 5;
const NEGLIGIBLE_ERROR = 0.02;

/** Multinomial logistic regression over hashed features, trained by AdaGrad. */
export class Softmax {
  readonly #weights: Float32Array;
  readonly #errors = new Float32Array(MASK + 1);
  // Scratch space: training makes no garbage.
  readonly #chances: number[];
  readonly #rows: number[] = [];

  constructor(labels: number) {
    this.#weights = new Float32Array((MASK + 1) * labels);
    this.#chances = new Array<number>(labels);
  }

  train(samples: readonly Sample[], epochs: number): void {
    let step = 0;
    for (let epoch = 0; epoch < epochs; epoch++)
      for (const sample of shuffled(samples, epoch)) this.#learn(sample, RATE * (1 - epoch / epochs), ++step);
  }

  /** The chance of each label. */
  predict(features: readonly number[]): number[] {
    this.#score(features, 0);
    return this.#chances.slice();
  }

  #learn({ features, label }: Sample, rate: number, seed: number): void {
    const count = this.#score(features, seed);
    const [weights, chances] = [this.#weights, this.#chances];
    const miss = 1 - (chances[label] as number);
    if (miss < NEGLIGIBLE_ERROR) return;
    for (let at = 0; at < count; at++) {
      const row = this.#rows[at] as number;
      const errors = (this.#errors[row] as number) + miss * miss;
      this.#errors[row] = errors;
      const step = rate / Math.sqrt((count + 1) * (errors + 1));
      for (let other = 0; other < chances.length; other++)
        (weights[row * chances.length + other] as number) +=
          step * (Number(other === label) - (chances[other] as number));
    }
  }

  /** Fills the scratch space, and returns how many features were used. Seed 0 hides none. */
  #score(features: readonly number[], seed: number): number {
    const weights = this.#weights;
    const chances = this.#chances.fill(0);
    let count = 0;
    for (let at = 0; at < features.length; at++) {
      if (seed > 0 && mix(seed, at) % DROPOUT_ONE_IN === 0) continue;
      const row = (features[at] as number) & MASK;
      this.#rows[count++] = row;
      for (let label = 0; label < chances.length; label++)
        (chances[label] as number) += weights[row * chances.length + label] as number;
    }
    const scale = 2 / Math.sqrt(count + 1);
    let total = 0;
    for (let label = 0; label < chances.length; label++) {
      chances[label] = Math.exp(Math.max(-50, Math.min((chances[label] as number) * scale, 50)));
      total += chances[label] as number;
    }
    for (let label = 0; label < chances.length; label++) (chances[label] as number) /= total;
    return count;
  }
}
