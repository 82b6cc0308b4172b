/** The chances that a position is inside a span, starts one, and follows the end of one. */
export interface Chances {
  inside: number;
  start: number;
  stop: number;
}

/** Writes, for each position in turn, `PER_PART` hashed features for each of the three chances. */
type FeatureWriter<Item> = (items: readonly Item[], hashes: Int32Array) => void;

export const PER_PART = 11;
const MASK = (1 << 17) - 1;

/** Finds spans of one kind and of any length: a linear-chain conditional random field with two states. */
export class SpanModel<Item extends { inside: boolean }> {
  readonly weights: Float32Array;
  /** Each feature's squared errors so far. Its steps shrink with them, so rare features learn fast (AdaGrad). */
  #errors: Float32Array | undefined;
  readonly #writeFeatures: FeatureWriter<Item>;
  // Scratch space, grown as needed: training makes no garbage.
  #hashes = new Int32Array(0);
  #parts = new Float64Array(0);
  #before = new Float64Array(0);

  constructor(writeFeatures: FeatureWriter<Item>, weights: Float32Array = new Float32Array(MASK + 1)) {
    this.weights = weights;
    this.#writeFeatures = writeFeatures;
  }

  learn(items: readonly Item[], rate: number): void {
    this.#infer(items);
    for (let at = 0, was = 0; at < items.length; at++) {
      const is = Number(items[at]?.inside);
      this.#nudge(3 * at, is, rate);
      this.#nudge(3 * at + 1, is * (1 - was), rate);
      this.#nudge(3 * at + 2, was * (1 - is), rate);
      was = is;
    }
  }

  predict(items: readonly Item[]): Chances[] {
    this.#infer(items);
    const part = (at: number) => this.#parts[at] as number;
    return items.map((_, at) => ({ inside: part(3 * at), start: part(3 * at + 1), stop: part(3 * at + 2) }));
  }

  /** Forward-backward. `#parts` holds each part's odds after the first pass, and its chance after the second. */
  #infer(items: readonly Item[]): void {
    if (this.#before.length <= items.length) {
      this.#before = new Float64Array(2 * items.length + 1);
      this.#parts = new Float64Array(6 * items.length);
      this.#hashes = new Int32Array(6 * items.length * PER_PART);
    }
    this.#writeFeatures(items, this.#hashes);
    const parts = this.#parts;
    for (let at = 0; at < items.length; at++) {
      const was = this.#before[at] as number;
      const stay = this.#odds(3 * at);
      const within = stay * (was + (1 - was) * this.#odds(3 * at + 1));
      this.#before[at + 1] = within / (within + 1 - was + was * this.#odds(3 * at + 2));
    }
    for (let at = items.length - 1, ahead = 1; at >= 0; at--) {
      const was = this.#before[at] as number;
      const stay = (parts[3 * at] as number) * ahead;
      const enter = (parts[3 * at + 1] as number) * stay;
      const leave = parts[3 * at + 2] as number;
      const total = (1 - was) * (enter + 1) + was * (stay + leave);
      parts[3 * at] = ((1 - was) * enter + was * stay) / total;
      parts[3 * at + 1] = ((1 - was) * enter) / total;
      parts[3 * at + 2] = (was * leave) / total;
      ahead = (stay + leave) / (enter + 1);
    }
  }

  #odds(part: number): number {
    let score = 0;
    for (let at = part * PER_PART; at < (part + 1) * PER_PART; at++)
      score += this.weights[(this.#hashes[at] as number) & MASK] as number;
    this.#parts[part] = Math.exp(Math.max(-12, Math.min(score, 12)));
    return this.#parts[part] as number;
  }

  #nudge(part: number, truth: number, rate: number): void {
    const error = truth - (this.#parts[part] as number);
    if (Math.abs(error) < 0.01) return;
    this.#errors ??= new Float32Array(MASK + 1);
    for (let at = part * PER_PART; at < (part + 1) * PER_PART; at++) {
      const row = (this.#hashes[at] as number) & MASK;
      const errors = (this.#errors[row] as number) + error * error;
      this.#errors[row] = errors;
      (this.weights[row] as number) += (rate * error) / Math.sqrt(1 + errors);
    }
  }
}
