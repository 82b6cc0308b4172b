import { unframe } from '../bio-frames.js';
import { SAYINGS } from './cliches.js';
import { type Person, predicateOf } from './predicate.js';
import { type Reading, readSentence } from './read-sentence.js';
import { splitSentences } from './split-text.js';

export interface Sentence {
  readings: Reading[];
  /** Its final punctuation. */
  ending: string;
}

export interface Profile {
  sentences: Sentence[];
  /** Every reading that says something about the person. */
  details: Reading[];
  cliches: string[];
}

const LOOSE_ENDS = /^(?:[ ,:-]|and |but )+|(?:[ ,:-]| and| but){1,4}$/g;

/** A question and its short answer are one remark: "Cats or dogs? Both." */
const withAnswers = (sentences: string[]): string[] =>
  sentences.length === 0
    ? []
    : sentences
        .join('\n')
        .replace(/\?\n(?!I\b)(?=(?:[\w']+,? ){0,2}[\w']+[.!]*$)/gm, '? ')
        .split('\n');

/** Picks what a profile says out of its text, in either the first or the third person. */
export function readProfile(text: string): Profile {
  const cliches: string[] = [];
  const sentences: Sentence[] = [];
  let voice: Person | undefined;
  for (const written of withAnswers(splitSentences(text).flatMap(unframe))) {
    const ending = /[.!?…]{1,6}$/.exec(written)?.[0] ?? '';
    const sayings = written.match(SAYINGS) ?? [];
    const whole = written.slice(0, written.length - ending.length);
    const body = sayings.length > 0 ? whole.replace(SAYINGS, '').replace(LOOSE_ENDS, '') : whole;
    voice ??= /^my (?!match)/i.test(body) ? 'first' : predicateOf(body).subject;
    const readings: Reading[] = written.includes('?')
      ? [{ kind: 'unread', joiner: '', text: body, thing: written.replace(/\.$/, ''), predicate: body }]
      : readSentence(body, voice);
    cliches.push(...sayings, ...readings.filter(({ kind }) => kind === 'cliche').map(({ text }) => text));
    sentences.push({ readings, ending });
  }
  const details = sentences.flatMap(({ readings }) => readings.filter(saysSomething));
  return { sentences, details, cliches };
}

export const saysSomething = ({ kind, text }: Reading): boolean =>
  kind !== 'cliche' && kind !== 'filler' && /[\p{L}\d]/u.test(text);
