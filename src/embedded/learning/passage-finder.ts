import { CONNECTORS, isCommon } from '../language/english.js';
import { type Gap, type Token, tokenise } from '../language/tokens.js';
import { createRandom, hashOf, mix, shuffled } from './hashing.js';
import { type Chances, SpanModel } from './span-model.js';
import type { Example, Vocabulary } from './vocabulary.js';
import { type Word, writeFeatures } from './word-features.js';

/** How likely each token is to be something that a message is about, rather than asks with. */
export type PassageFinder = (tokens: readonly Token[]) => Chances[];

const EPOCHS = 4;
const RATE = 0.12;
const JOINS = [
  ...['and', 'and', 'and', ', and', '. and', '. also', ', also', 'also', 'and also', ', plus', '.', '.', '\n'],
  ...[', then', 'and then', 'then', '. after that', ". once that's done", ". once you've got it", '. oh and'],
];
const OPENINGS: Gap[] = [':', ':', ':', '\n', '.', ',', ''];

/** Learns where passages start and end from the examples' quotes, by practising with the quotes taken off. */
export function learnPassages(examples: readonly Example[], { asking, quoted }: Vocabulary): PassageFinder {
  // A word in training is counted without its own use, so that rare words look as unseen ones will.
  const describe = ({ word, stem, gap, passage }: Token, side?: 'asking' | 'quoted'): Word => {
    const asked = Math.max((asking.get(stem) ?? 0) - Number(side === 'asking'), 0);
    const told = (quoted.get(stem) ?? 0) - Number(side === 'quoted');
    const leaning = Math.max(-2, Math.min(Math.log((asked + 0.3) / (told + 0.6)), 3));
    const habit = mix(Math.min(asked + told, 2), Math.round(leaning), Number(isCommon(word)));
    const id = /^\d+$/.test(word) ? 1 : asked + told < 2 ? habit : hashOf(word);
    return { id, habit, leaning, gap, joins: CONNECTORS.has(word), isQuote: passage !== undefined, inside: side === 'quoted' };
  };

  const random = createRandom();
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)] as Item;
  const withGap = (words: readonly Word[], gap: Gap) => (words[0] ? words.with(0, { ...words[0], gap }) : words);
  const prepared = examples.map(({ tokens, insides }) =>
    tokens.map((token) => ({
      word: describe(token, 'asking'),
      inside: insides.get(token)?.map((inner) => describe(inner, 'quoted')),
    })),
  );
  const quoting = prepared.filter((example) => example.some(({ inside }) => inside));
  // Texts are never the same twice, so the model must not lean on knowing their words.
  const disguise = (word: Word) => (random() < 0.15 ? { ...word, id: word.habit } : word);
  const vary = (example: (typeof prepared)[number]): Word[] => {
    const keepsQuotes = random() < 0.15;
    const words: Word[] = [];
    for (const { word, inside } of example) {
      if (!inside || keepsQuotes) words.push(word);
      else words.push(...withGap(inside.map(disguise), word.gap === '' ? '' : pick(OPENINGS)));
    }
    return words;
  };
  const joins = JOINS.map((join) => tokenise(`${join} next`).map((token) => describe(token)));
  const joined = (words: Word[]): Word[] => {
    const join = pick(joins);
    const next = vary(pick(random() < 0.5 ? quoting : prepared));
    return [...words, ...join.slice(0, -1), ...withGap(next, (join.at(-1) as Word).gap)];
  };

  const model = new SpanModel(writeFeatures);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    for (const example of shuffled(prepared, epoch)) {
// Most of the lesson is in the examples that quote.
 if (!example.some(({ inside }) => inside) && random() < 0.3) continue;
      const words = random() < 0.15 ? joined(vary(example)) : vary(example);
      model.learn(words, RATE * (1 - epoch / EPOCHS));
    }
  }
  return (tokens) => model.predict(tokens.map((token) => describe(token)));
}

