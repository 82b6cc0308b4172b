/** The weight of each feature that occurs, by the feature's number. */
export interface SparseVector {
  ids: Int32Array;
  values: Float32Array;
}

export function lengthOf({ values }: SparseVector): number {
  let square = 0;
  for (let at = 0; at < values.length; at++) square += (values[at] ?? 0) ** 2;
  return Math.sqrt(square);
}

export function scale({ values }: SparseVector, factor: number): void {
  for (let at = 0; at < values.length; at++) values[at] = (values[at] ?? 0) * factor;
}

/** Multiplies each feature by its own factor. */
export function weigh({ ids, values }: SparseVector, factors: Float32Array): void {
  for (let at = 0; at < values.length; at++) values[at] = (values[at] ?? 0) * (factors[ids[at] ?? 0] ?? 0);
}

/** Collects weights into a vector. They add as squares, so a feature grows with the root of its repeats. */
export class VectorBuilder {
  #squares = new Float32Array(1024);
  #ids: number[] = [];

  add(id: number, weight: number): void {
    if (weight === 0) return;
    if (id >= this.#squares.length) {
      const grown = new Float32Array(id * 2);
      grown.set(this.#squares);
      this.#squares = grown;
    }
    const square = this.#squares[id] ?? 0;
    if (square === 0) this.#ids.push(id);
    this.#squares[id] = square + weight * weight;
  }

  /** The vector so far. The builder is then empty again. */
  take(): SparseVector {
    const ids = new Int32Array(this.#ids);
    const values = new Float32Array(ids.length);
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at] ?? 0;
      values[at] = Math.sqrt(this.#squares[id] ?? 0);
      this.#squares[id] = 0;
    }
    this.#ids = [];
    return { ids, values };
  }
}
