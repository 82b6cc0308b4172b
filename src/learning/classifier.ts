import type { KnownPhrase } from './arguments/known-values.js';
import { Counts, mix } from './counts.js';
import type { Scene } from './scene.js';
import { isNumberAt, isSignAt, letterAt, type Text, wordAt } from './text.js';
import { clamp, forEpochs, maskOf, newWeights, seededRandom, softmax, within } from './weights.js';

const MAX_WEIGHTS = 2 ** 21;
const MAX_VOCABULARY = 120_000;
const MAX_CLASS_WORDS = 60_000;
const MAX_LETTERS = 160;
/** In features times classes, over all epochs. */
const BUDGET = 4e9;
const MIN_EPOCHS = 3;
const MAX_EPOCHS = 12;
const RATE = 1;
const DROPOUT = 0.2;
const NEGLIGIBLE = 0.005;

export interface ClassifierData {
  /** For each class, the other classes whose scores add to its own: a set of tools builds on each of them. */
  parts: number[][];
  weights: Float32Array;
  /** How many lessons had each feature. */
  vocabulary: Int32Array;
  /** How many lessons of each class had each word. */
  classWords: Int32Array;
  lessons: number;
}

export interface ClassLesson {
  scene: Scene;
  phrases: readonly KnownPhrase[];
  answer: number;
}

/** Features of one kind. Together they have a fixed length as a vector, however many they are. */
interface Block {
  features: number[];
  length: number;
}

const wordFeature = (word: number) => mix(1, word);

function wordsAndPairs(text: Text, kind: number, features: number[] = []): number[] {
  for (let at = 0; at < text.words.length; at++) {
    features.push(mix(kind, wordAt(text, at)), mix(mix(kind, wordAt(text, at - 1)), wordAt(text, at)));
  }
  return features;
}

function letterRuns(text: Text): number[] {
  const letters = [32];
  for (let at = 0; at < text.words.length && letters.length < MAX_LETTERS; at++) {
    const end = Math.min(text.ends[at] ?? 0, (text.starts[at] ?? 0) + 24);
    for (let i = text.starts[at] ?? 0; i < end; i++) letters.push(letterAt(text, i));
    if (text.starts[at + 1] !== end) letters.push(32);
  }
  const features: number[] = [];
  for (let from = 0; from < letters.length; from++) {
    let run = 2;
    for (let to = from; to < letters.length && to < from + LONGEST; to++) {
      run = mix(run, letters[to] ?? 0);
      if (to - from >= SHORTEST - 1) features.push(run);
    }
  }
  return features;
}
const LONGEST = 4,
  SHORTEST = 3;

function blocksOf({ message, texts, calls }: Scene, phrases: readonly KnownPhrase[]): Block[] {
  const { words, shapes } = message;
  const near: number[] = [];
  for (let at = 0; at < Math.min(words.length, 32); at++) {
    for (let other = Math.max(0, at - NEAR); other < at; other++) {
      near.push(mix(3, wordAt(message, at) ^ wordAt(message, other)));
    }
  }
  const outline = [
    ...phrases.filter((phrase) => phrase.isUsually).map((phrase) => mix(4, phrase.usualName)),
    ...shapes.slice(1).map((shape) => mix(5, shape)),
  ];
  const blocks = [
    { features: wordsAndPairs(message, 1), length: 1 },
    { features: letterRuns(message), length: 1 },
    { features: near, length: 0.6 },
    { features: outline, length: 0.4 },
  ];
  const [, reply, previous] = texts;
  if (!reply || !previous) return blocks;
  const last = calls[0];
  const state = mix(last?.tool ?? 0, Math.min(last?.age ?? 0, 5));
  const older = texts.flatMap((text, place) =>
    place > 1 && place % 2 === 0 && place < 10 ? text.words : [],
  );
  const hasReply = Math.sign(reply.words.length);
  return [
    ...blocks,
    { features: wordsAndPairs(reply, 6), length: 1 },
    { features: wordsAndPairs(previous, 7), length: 0.6 },
    { features: older.slice(0, 80).map((word) => mix(8, word)), length: 0.7 },
    { features: (texts[3]?.words ?? []).map((word) => mix(9, word)), length: 0.4 },
    {
      features: [
        mix(10, last?.tool ?? 0),
        mix(11, state),
        mix(mix(12, hasReply), state),
        mix(mix(13, hasReply), texts.length),
        ...calls.map(({ tool }) => mix(14, tool)),
      ],
      length: 0.7,
    },
    {
      features: [...words, ...outline].map((word) => mix(mix(15, last?.tool ?? 0), word)),
      length: 0.6,
    },
  ];
}
const NEAR = 4;

interface Vector {
  features: number[];
  values: number[];
}

/** Softmax regression over the sets of tools that a turn may call. */
export class Classifier {
  readonly #data: ClassifierData;
  readonly #vocabulary: Counts;
  readonly #classWords: Counts;
  /** One more than there are classes. The last stays at a score of 0, and stands for all that was never seen. */
  readonly #scores: Float64Array;
  readonly #rarities: Float32Array;

  constructor(data: ClassifierData) {
    this.#data = data;
    this.#vocabulary = new Counts(data.vocabulary);
    this.#classWords = new Counts(data.classWords);
    this.#scores = new Float64Array(data.parts.length + 1);
    this.#rarities = new Float32Array(data.lessons + 1).map(
      (_, count) => 1 + Math.log((data.lessons + 1) / (count + 1)),
    );
  }

  /** The probability of each class. The next call overwrites them. */
  classify(scene: Scene, phrases: readonly KnownPhrase[]): Float64Array {
    return this.#probabilities(this.#vectorOf(blocksOf(scene, phrases)));
  }

  /** The share of a message's words, the rare ones counting more, that have been seen with a class. */
  familiarity(message: Text, answer: number, isValue: (at: number) => boolean): number {
    let known = 0;
    let total = 0;
    message.words.forEach((word, at) => {
      if (isSignAt(message, at) || isNumberAt(message, at)) return;
      const weight = this.#rarityOf(this.#vocabulary.get(wordFeature(word)));
      const isKnown = this.#classWords.get(mix(answer, word)) > 0;
      if (isKnown) known += weight;
      // A value is expected to be new.
      total += isKnown || !isValue(at) ? weight : weight / 8;
    });
    if (total > 0) return known / total;
    const isKnown = (word: number, at: number) => isValue(at) || this.#classWords.get(mix(answer, word)) > 0;
    return Number(message.words.length > 0 && message.words.every(isKnown));
  }

  static train(lessons: readonly ClassLesson[], parts: number[][]): ClassifierData {
    const vocabulary = new Counts();
    const classWords = new Counts();
    const blocks = lessons.map(({ scene, phrases, answer }) => {
      const own = blocksOf(scene, phrases);
      for (const { features } of own) for (const feature of new Set(features)) vocabulary.add(feature);
      for (const word of scene.message.words) {
        for (const one of [answer, ...(parts[answer] ?? [])]) classWords.add(mix(one, word));
      }
      return own.reduce((sum, block) => sum + block.features.length, 0);
    });
    const entries = vocabulary.entries(MAX_VOCABULARY);
    const data = {
      parts,
      weights: newWeights(entries.length * parts.length * 2, MAX_WEIGHTS),
      vocabulary: entries,
      classWords: classWords.entries(MAX_CLASS_WORDS),
      lessons: lessons.length,
    };
    const classifier = new Classifier(data);
    const costOf = (features: number) => features * (parts.length + 30);
    const kept = within(blocks, BUDGET / MIN_EPOCHS, costOf);
    const cost = costOf(kept.reduce((a, b) => a + b, 0));
    const vectors = lessons.slice(0, kept.length).map(({ scene, phrases, answer }) => {
      const { features, values } = classifier.#vectorOf(blocksOf(scene, phrases));
      return { features: Int32Array.from(features), values: Float32Array.from(values), answer };
    });
    const random = seededRandom();
    // A few lessons need more rounds to be learned as firmly.
    const most = MAX_EPOCHS * clamp(Math.sqrt(2000 / lessons.length), 1, 5);
    const epochs = Math.floor(clamp(BUDGET / cost, MIN_EPOCHS, most));
    forEpochs(vectors, epochs, ({ features, values, answer }, left) => {
      const thinned: Vector = { features: [], values: [] };
      for (let i = 0; i < features.length; i++) {
        if (random() < DROPOUT) continue;
        thinned.features.push(features[i] ?? 0);
        thinned.values.push((values[i] ?? 0) / (1 - DROPOUT));
      }
      classifier.#learn(thinned, answer, RATE * left);
    });
    return data;
  }

  #rarityOf(count: number): number {
    return this.#rarities[Math.min(count, this.#data.lessons)] ?? 1;
  }

  /** Unseen features have no weights, but take their share of a block: what is strange scores low everywhere. */
  #vectorOf(blocks: readonly Block[]): Vector {
    const features: number[] = [];
    const values: number[] = [];
    for (const block of blocks) {
      const start = features.length;
      let squares = 0;
      for (const feature of new Set(block.features)) {
        const count = this.#vocabulary.get(feature);
        const rarity = this.#rarityOf(count);
        squares += rarity * rarity;
        if (count === 0) continue;
        features.push(feature);
        values.push(rarity);
      }
      const scale = block.length / Math.sqrt(squares);
      for (let i = start; i < values.length; i++) values[i] = (values[i] ?? 0) * scale;
    }
    return { features, values };
  }

  #probabilities({ features, values }: Vector): Float64Array {
    const { weights, parts } = this.#data;
    const mask = maskOf(weights);
    const classes = parts.length;
    const scores = this.#scores.fill(0);
    for (let i = 0; i < features.length; i++) {
      const row = (features[i] ?? 0) & mask;
      const value = values[i] ?? 0;
      for (let one = 0; one < classes; one++)
        scores[one] = (scores[one] ?? 0) + value * (weights[row + one] ?? 0);
    }
    for (let one = 0; one < classes; one++) {
      for (const part of parts[one] ?? []) scores[one] = (scores[one] ?? 0) + PART * (scores[part] ?? 0);
    }
    softmax(scores);
    return scores;
  }

  #learn(vector: Vector, answer: number, rate: number): void {
    const { weights, parts } = this.#data;
    const { features, values } = vector;
    const mask = maskOf(weights);
    const excess = this.#probabilities(vector);
    excess[answer] = (excess[answer] ?? 0) - 1;
    for (let one = parts.length - 1; one >= 0; one--) {
      const error = excess[one] ?? 0;
      if (Math.abs(error) < NEGLIGIBLE) continue;
      for (const part of parts[one] ?? []) excess[part] = (excess[part] ?? 0) + PART * error;
      for (let i = 0; i < features.length; i++) {
        const place = ((features[i] ?? 0) & mask) + one;
        weights[place] = (weights[place] ?? 0) - rate * error * (values[i] ?? 0);
      }
    }
  }
}
const PART = 0.7;
