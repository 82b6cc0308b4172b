import { tokenise } from '../language/tokens.js';
import { shuffled } from './hashing.js';
import { type Example, toExample } from './vocabulary.js';

/** How people hand any assistant a text once it knows what to do with it. They name no tool. */
const FRAMES = [
  ...['what about "…"', 'how about "…"', 'ok what about this one: "…"', 'and this one? "…"', 'and this: "…"'],
  ...['same for "…"', 'same again but for "…"', 'now do "…"', 'now this one: "…"', 'try "…" instead'],
  ...['what if I say "…"', 'what if I just put "…" instead', 'and with this other one? "…"', 'another: "…"'],
  ...['it says "…"', 'it\'s "…"', 'here it is: "…"', 'sure, here: "…"', 'oh sorry, "…"', 'ok it reads "…"'],
];
const TEXTS_PER_FRAME = 3;

/** Follow-up messages, made from the texts that the examples quote. */
export function framesFor(examples: readonly Example[]): Example[] {
  const texts = examples.flatMap(({ insides }) => [...insides.keys()].map(({ raw }) => raw));
  return shuffled(texts, 1)
    .slice(0, FRAMES.length * TEXTS_PER_FRAME)
    .map((text, at) => toExample(tokenise((FRAMES[at % FRAMES.length] as string).replace('…', () => text))));
}
