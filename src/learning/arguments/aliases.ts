import { Counts, mix } from '../counts.js';
import type { Scene } from '../scene.js';
import { within } from '../weights.js';

const MAX_WORDS = 4;
const MAX_ALIASES = 20_000;
/** In tokens times questions. */
const BUDGET = 1.5e6;
const MIN_HITS = 2;
const MIN_STRENGTH = 0.3;
const MEANING = 1;
const HITS = 2;

/** What a turn's value of some kind meant. A meaning is any positive number below 2 ** 30. */
export interface AliasLesson {
  scene: Scene;
  kind: number;
  meanings: readonly number[];
}

/** Tokens `from` up to `to` of the text at a place in a scene. */
export interface Position {
  place: number;
  from: number;
  to: number;
}

export function forPhrases(
  { texts }: Scene,
  visit: (phrase: number, place: number, from: number, to: number) => void,
): void {
  for (let place = 0; place < texts.length; place++) {
    const words = texts[place]?.words ?? [];
    for (let from = 0; from < words.length; from++) {
      let phrase = 0;
      for (let to = from + 1; to <= words.length && to - from <= MAX_WORDS; to++) {
        phrase = mix(phrase, words[to - 1] ?? 0);
        visit(phrase, place, from, to);
      }
    }
  }
}

/** Finds the phrases that go with a value which is not spelled out, as "two" goes with 2. Returns the lessons it read. */
export function learnAliases<Lesson extends AliasLesson>(all: readonly Lesson[]) {
  const tokensOf = ({ scene }: Lesson) => scene.texts.reduce((sum, text) => sum + text.words.length, 0);
  const lessons = within(all, BUDGET, tokensOf);
  const keysOf = ({ scene, kind }: Lesson) => {
    const seen = new Counts();
    const keys: number[] = [];
    forPhrases(scene, (phrase) => {
      if (seen.add(phrase) === 1) keys.push(mix(phrase, kind));
    });
    return keys;
  };
  const totals = new Counts();
  const priors = new Counts();
  const keys = lessons.map((lesson) => Int32Array.from(keysOf(lesson)));
  lessons.forEach(({ kind, meanings }, i) => {
    for (const key of keys[i] ?? []) totals.add(key);
    priors.add(kind);
    for (const meaning of meanings) priors.add(mix(kind, meaning));
  });
  const pairs = new Counts();
  const best = new Map<number, { meaning: number; hits: number; total: number }>();
  lessons.forEach(({ kind, meanings }, i) => {
    for (const meaning of meanings) {
      const prior = priors.get(mix(kind, meaning)) / priors.get(kind);
      const least = MIN_STRENGTH + (1 - MIN_STRENGTH) * prior;
      for (const key of keys[i] ?? []) {
        const total = totals.get(key);
        const hits = total < MIN_HITS ? 0 : pairs.add(mix(key, meaning));
        if (hits < MIN_HITS || hits < least * total || hits <= (best.get(key)?.hits ?? 0)) continue;
        best.set(key, { meaning, hits, total });
      }
    }
  });
  const entries = [...best]
    .sort(([, a], [, b]) => b.hits - a.hits)
    .slice(0, MAX_ALIASES)
    .flatMap(([key, { meaning, hits, total }]) => [
      key,
      total,
      mix(key, MEANING),
      meaning,
      mix(key, HITS),
      hits,
    ]);
  return { entries: Int32Array.from(entries), lessons };
}

/** Gives each alias in a scene, with its strength from 0 to 1. `own` takes the scene's own lesson out of the counts. */
export function forAliases(
  aliases: Counts,
  scene: Scene,
  kind: number,
  own: AliasLesson | undefined,
  visit: (meaning: number, strength: number, position: Position) => void,
): void {
  forPhrases(scene, (phrase, place, from, to) => {
    const key = mix(phrase, kind);
    const total = aliases.get(key);
    if (total === 0) return;
    const meaning = aliases.get(mix(key, MEANING));
    const hits = aliases.get(mix(key, HITS)) - Number(own?.meanings.includes(meaning) ?? false);
    if (hits >= MIN_HITS) visit(meaning, hits / (total + (own ? 0 : 1)), { place, from, to });
  });
}
