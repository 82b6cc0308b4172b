import { type Counts, mix } from '../counts.js';
import { letterAt, type Text, wordAt } from '../text.js';
import { clamp, forEpochs, maskOf, newWeights, Optimiser, seededRandom, within } from '../weights.js';
import { type KnownPhrase, knownPhrasesIn, type MarkedText, type Span } from './known-values.js';
import { addTo, cell, Lattice, LENGTHS, type LikelySpan, Parts } from './lattice.js';

const MAX_WEIGHTS = 2 ** 20;
/** In tokens times slots, over all epochs. */
const BUDGET = 12e6;
const MIN_EPOCHS = 3;
const MAX_EPOCHS = 10;
const RATE = 0.15;
const DROPOUT = 0.2;
const KNOWN_DROPOUT = 0.1;
const NEGLIGIBLE = 0.004;
const MAX_LIKELY_SPANS = 20;
const MAX_READINGS = 200;

/** The slots of a tool whose values are looked for in texts. */
export interface TagSet {
  tool: number;
  names: number[];
  /** The most tokens that each may take. */
  longest: number[];
}

export interface TaggedText extends MarkedText {
  tags: TagSet;
  isReply: boolean;
  /** The texts of its turn, whose values must not count as known. */
  own: readonly MarkedText[];
}

/** Receives a feature of one row of a table of `Parts`. */
type Visit = (part: 'first' | 'inside' | 'last', at: number, features: readonly number[]) => void;

function affixOf(text: Text, at: number, length: number): number {
  const start = text.starts[at] ?? 0;
  const end = text.ends[at] ?? 0;
  let hash = length;
  const to = length > 0 ? Math.min(end, start + length) : end;
  for (let i = length > 0 ? start : Math.max(start, end + length); i < to; i++)
    hash = mix(hash, letterAt(text, i));
  return hash;
}

function forFeatures(text: Text, isReply: boolean, visit: Visit): void {
  const { words, shapes, starts, ends } = text;
  // Whether a token touches the one before it is a part of its shape.
  const shapeAt = (at: number) =>
    at < 0 || at >= words.length ? 0 : 2 * (shapes[at] ?? 0) + Number(at > 0 && starts[at] === ends[at - 1]);
  for (let at = 0; at < words.length; at++) {
    const word = wordAt(text, at);
    const before = wordAt(text, at - 1);
    const after = wordAt(text, at + 1);
    const shape = shapeAt(at);
    visit('inside', at, [
      mix(1, shape),
      mix(2, word),
      mix(3, before),
      mix(4, after),
      affixOf(text, at, 3),
      affixOf(text, at, -3),
      affixOf(text, at, -2),
      affixOf(text, at, 5),
      mix(mix(5, before), word),
      mix(mix(mix(6, shapeAt(at - 1)), shape), shapeAt(at + 1)),
    ]);
    visit('first', at, [
      mix(10, Number(isReply)),
      mix(11, word),
      mix(12, before),
      mix(13, wordAt(text, at - 2)),
      mix(mix(14, wordAt(text, at - 2)), before),
      mix(mix(15, shapeAt(at - 1)), shape),
      mix(mix(16, before), word),
      mix(mix(17, before), shape),
      mix(18, wordAt(text, at - 3)),
    ]);
    visit('last', at, [
      mix(21, word),
      mix(22, after),
      mix(23, wordAt(text, at + 2)),
      mix(mix(24, after), wordAt(text, at + 2)),
      mix(mix(25, shape), shapeAt(at + 1)),
      mix(mix(26, word), after),
      affixOf(text, at, -3) + 1,
    ]);
  }
}

const lengthFeature = (length: number) => mix(30, length);
const adjacentFeature = (name: number) => mix(31, name);

function knownFeatures(phrase: KnownPhrase, name: number): number[] {
  const grade = phrase.gradeAs(name);
  const length = Math.min(phrase.to - phrase.from, 3);
  if (grade > 0) return [mix(32, grade), mix(33, length)];
  return [mix(mix(34, length), Number(phrase.isUsually)), mix(35, phrase.usualName)];
}

let lattice: Lattice | undefined;

/**
 * Finds values in a text. Each feature has three weights: one for any slot, one for the slot's name,
 * and one for the slot of this tool. So what one tool shows of a city helps every other.
 */
export class Tagger {
  readonly #weights: Float32Array;
  readonly #mask: number;
  readonly #known: Counts;
  readonly #lattice: Lattice;

  constructor(weights: Float32Array, known: Counts) {
    this.#weights = weights;
    this.#mask = maskOf(weights);
    this.#known = known;
    lattice ??= new Lattice();
    this.#lattice = lattice;
  }

  /** In the order of the text. */
  spansIn(text: Text, tags: TagSet, isReply: boolean, own?: readonly MarkedText[]): LikelySpan[] {
    if (tags.names.length === 0 || text.words.length === 0) return [];
    this.#score(text, tags, isReply, knownPhrasesIn(this.#known, text, own));
    return this.#lattice
      .solve(text.words.length, tags.longest, 0.002)
      .sort((a, b) => b.probability - a.probability)
      .slice(0, MAX_LIKELY_SPANS)
      .sort((a, b) => a.from - b.from);
  }

  /** The likeliest way to mark a message, of those that `merit` allows, and its probability among them. */
  read(text: Text, tags: TagSet, merit: (spans: readonly Span[]) => number) {
    const likely = this.spansIn(text, tags, false);
    const best = { likely, spans: [] as Span[], probability: 1 };
    if (tags.names.length === 0 || text.words.length === 0) return best;
    const { total, scores } = this.#lattice;
    let ways = [{ spans: [] as Span[], odds: 1, promise: 1 }];
    for (const span of likely) {
      for (const way of ways.slice()) {
        const previous = way.spans.at(-1);
        if (previous && previous.to > span.from) continue;
        const link = previous?.to === span.from ? (scores.adjacent[cell(previous.slot, span.slot)] ?? 1) : 1;
        const odds = way.odds * span.odds * link;
        ways.push({ spans: [...way.spans, span], odds, promise: odds });
      }
      if (ways.length > MAX_READINGS) ways = ways.sort((a, b) => b.odds - a.odds).slice(0, MAX_READINGS / 2);
    }
    let most = 0;
    // The ways that were not listed keep their share.
    let allowed = total;
    for (const { spans, odds } of ways) {
      if (odds < total * 1e-6) continue;
      const worth = odds * merit(spans);
      allowed += worth - odds;
      if (worth <= most) continue;
      most = worth;
      best.spans = spans;
    }
    best.probability = most > 0 ? Math.min(1, most / allowed) : 0;
    return best;
  }

  static train(texts: readonly TaggedText[], known: Counts): Float32Array {
    const costOf = ({ text, tags }: TaggedText) => text.words.length * (tags.names.length + 2);
    const kept = within(texts, BUDGET / MIN_EPOCHS, costOf);
    const cost = kept.reduce((sum, one) => sum + costOf(one), 0);
    const weights = newWeights(cost * 40, MAX_WEIGHTS);
    const tagger = new Tagger(weights, known);
    const optimiser = new Optimiser(weights, 0.1);
    const errors = new Parts();
    const random = seededRandom();
    const lessons = kept.map((one) => ({ one, phrases: knownPhrasesIn(known, one.text, one.own) }));
    const epochs = clamp(Math.floor(BUDGET / cost), MIN_EPOCHS, MAX_EPOCHS);
    forEpochs(lessons, epochs, ({ one, phrases }, left) => {
      optimiser.rate = RATE * Math.min(1, 2 * left);
      const dropout = (random() * 2 ** 31) | 1;
      tagger.#learn(one, random() < KNOWN_DROPOUT ? [] : phrases, dropout, errors, optimiser);
    });
    return weights;
  }

  #weightOf(feature: number, { tool, names }: TagSet, slot: number): number {
    const weights = this.#weights;
    return (
      (weights[feature & this.#mask] ?? 0) +
      (weights[(feature + (names[slot] ?? 0)) & this.#mask] ?? 0) +
      (weights[((feature + tool) & this.#mask) + slot] ?? 0)
    );
  }

  #score(text: Text, tags: TagSet, isReply: boolean, phrases: readonly KnownPhrase[], dropout = 0): void {
    const { tool, names } = tags;
    const weights = this.#weights;
    const mask = this.#mask;
    const { scores } = this.#lattice;
    const scale = dropout ? 1 / (1 - DROPOUT) : 1;
    this.#lattice.reset(text.words.length);
    forFeatures(text, isReply, (part, at, features) => {
      const table = scores[part];
      for (const feature of features) {
        if (isDropped(feature, dropout)) continue;
        const shared = weights[feature & mask] ?? 0;
        const row = (feature + tool) & mask;
        for (let slot = 0; slot < names.length; slot++) {
          const named = weights[(feature + (names[slot] ?? 0)) & mask] ?? 0;
          addTo(table, cell(at, slot), scale * (shared + named + (weights[row + slot] ?? 0)));
        }
      }
    });
    names.forEach((name, slot) => {
      for (let length = 1; length <= LENGTHS; length++) {
        scores.length[cell(length, slot)] = this.#weightOf(lengthFeature(length), tags, slot) - 2;
      }
      for (let next = 0; next < names.length; next++) {
        scores.adjacent[cell(slot, next)] = this.#weightOf(adjacentFeature(name), tags, next);
      }
      for (const phrase of phrases) {
        let score = 0;
        for (const feature of knownFeatures(phrase, name)) score += this.#weightOf(feature, tags, slot);
        this.#lattice.addBonus(phrase.from, phrase.to, slot, score * KNOWN_SCALE);
      }
    });
  }

  #learn(
    one: TaggedText,
    phrases: readonly KnownPhrase[],
    dropout: number,
    errors: Parts,
    optimiser: Optimiser,
  ) {
    const { text, tags, spans, isReply } = one;
    const { tool, names, longest } = tags;
    const mask = this.#mask;
    const step = (feature: number, slot: number, error: number) => {
      if (Math.abs(error) < NEGLIGIBLE) return;
      optimiser.step(feature & mask, error);
      optimiser.step((feature + (names[slot] ?? 0)) & mask, error);
      optimiser.step(((feature + tool) & mask) + slot, error);
    };
    this.#score(text, tags, isReply, phrases, dropout);
    const expected = this.#lattice.solve(text.words.length, longest, NEGLIGIBLE / 4);
    const signed = [
      ...spans.map((span) => ({ span, amount: 1 })),
      ...expected.map((span) => ({ span, amount: -span.probability })),
    ];
    errors.clear(text.words.length);
    for (const { span, amount } of signed) errors.add(span.from, span.to, span.slot, amount);
    for (const span of spans) {
      const next = spans.find(({ from }) => from === span.to);
      if (next) addTo(errors.adjacent, cell(span.slot, next.slot), 1);
    }
    for (let at = 1; at < text.words.length; at++) {
      for (let slot = 0; slot < names.length; slot++) {
        if (!expected.some((span) => span.to === at && span.slot === slot)) continue;
        for (let next = 0; next < names.length; next++) {
          addTo(errors.adjacent, cell(slot, next), -this.#lattice.adjacency(at, slot, next));
        }
      }
    }
    forFeatures(text, isReply, (part, at, features) => {
      for (let slot = 0; slot < names.length; slot++) {
        const error = errors[part][cell(at, slot)] ?? 0;
        if (Math.abs(error) < NEGLIGIBLE) continue;
        for (const feature of features) if (!isDropped(feature, dropout)) step(feature, slot, error);
      }
    });
    names.forEach((name, slot) => {
      for (let length = 1; length <= LENGTHS; length++) {
        step(lengthFeature(length), slot, errors.length[cell(length, slot)] ?? 0);
      }
      for (let next = 0; next < names.length; next++) {
        step(adjacentFeature(name), next, errors.adjacent[cell(slot, next)] ?? 0);
      }
    });
    for (const phrase of phrases) {
      const bySlot = names.map(() => 0);
      for (const { span, amount } of signed) {
        if (span.from === phrase.from && span.to === phrase.to)
          bySlot[span.slot] = (bySlot[span.slot] ?? 0) + amount;
      }
      bySlot.forEach((error, slot) => {
        if (error !== 0)
          for (const feature of knownFeatures(phrase, names[slot] ?? 0)) step(feature, slot, error);
      });
    }
  }
}
const KNOWN_SCALE = 1.5;

/** Training hides a share of the features each time, so that it leans on none of them. */
function isDropped(feature: number, dropout: number): boolean {
  return dropout !== 0 && Math.imul(feature, dropout) >>> 24 < DROPOUT * 256;
}
