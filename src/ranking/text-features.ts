import { type SparseVector, VectorBuilder } from './sparse-vector.js';
import { wordGroupsOf } from './word-groups.js';
import { isFiller, stemOf, wordsOf } from './words.js';

const WEIGHTS = { stem: 0.7, pair: 0.7, group: 0.7, prefix: 0.3, letters: 0.9, digits: 0.5 };
const EMPHASIS = { filler: 0.7, number: 0.5 };
const PREFIX_LENGTH = 5;
const RUN_LENGTHS = [3, 4];
const UNKNOWN = -1;

interface Word {
  stem: string;
  emphasis: number;
  ids: number[];
  weights: number[];
}

/** A word's stem, its groups of related words, and the runs of letters that outlast a typo. */
function featuresOf(word: string, stem: string): [name: string, weight: number][] {
  const features: [string, number][] = [[`=${stem}`, WEIGHTS.stem]];
  if (/^\d/.test(word)) features.push(['#', WEIGHTS.digits]);
  if (!isFiller(word)) features.push([`<${word.slice(0, PREFIX_LENGTH)}`, WEIGHTS.prefix]);
  for (const group of wordGroupsOf(stem)) features.push([`~${group}`, WEIGHTS.group]);

  const padded = ` ${word} `;
  const runWeight = WEIGHTS.letters / Math.sqrt(word.length);
  for (const length of RUN_LENGTHS)
    for (let at = 0; at + length <= padded.length; at++)
      features.push([padded.slice(at, at + length), runWeight]);
  return features;
}

/** Turns texts into vectors of their words' features and their pairs of neighbouring words. */
export class TextFeatures {
  readonly #ids = new Map<string, number>();
  readonly #words = new Map<string, Word>();
  readonly #builder = new VectorBuilder();

  get count(): number {
    return this.#ids.size;
  }

  /** Gives a number to each feature not seen before. */
  learn(text: string): SparseVector {
    return this.#vectorise(text, true);
  }

  /** Remembers nothing. `unknown` is the squared weight of the features that were never learned. */
  read(text: string): SparseVector & { unknown: number } {
    return this.#vectorise(text, false);
  }

  #vectorise(text: string, learning: boolean) {
    let unknown = 0;
    const add = (id: number, weight: number) => {
      if (id === UNKNOWN) unknown += weight * weight;
      else this.#builder.add(id, weight);
    };

    let previous: Word = { stem: '', emphasis: EMPHASIS.filler, ids: [], weights: [] };
    for (const spelling of wordsOf(text)) {
      const word = this.#words.get(spelling) ?? this.#describe(spelling, learning);
      for (let at = 0; at < word.ids.length; at++) add(word.ids[at] ?? UNKNOWN, word.weights[at] ?? 0);
      const pair = this.#idOf(`${previous.stem}+${word.stem}`, learning);
      add(pair, (WEIGHTS.pair * (previous.emphasis + word.emphasis)) / 2);
      previous = word;
    }
    const { ids, values } = this.#builder.take();
    return { ids, values, unknown };
  }

  #describe(spelling: string, learning: boolean): Word {
    const stem = stemOf(spelling);
    const emphasis = isFiller(spelling) ? EMPHASIS.filler : /^\d/.test(spelling) ? EMPHASIS.number : 1;
    const features = featuresOf(spelling, stem);
    const ids = features.map(([name]) => this.#idOf(name, learning));
    const word = { stem, emphasis, ids, weights: features.map(([, weight]) => weight * emphasis) };
    if (learning) this.#words.set(spelling, word);
    return word;
  }

  #idOf(name: string, learning: boolean): number {
    const id = this.#ids.get(name);
    if (id !== undefined || !learning) return id ?? UNKNOWN;
    this.#ids.set(name, this.#ids.size);
    return this.#ids.size - 1;
  }
}
