import { isFiller, stemOf, wordsOf } from '../ranking/words.js';

const VAGUE_STEMS = new Set(
  wordsOf(`actually already always anyone around ask available back bad best better come day detail document
    ever every explain find first good happen info information keep kind last long made make mean never new
    next often people policy put question right rule say see someone soon still take thing think time today
    try type understand use using wonder work year`).map(stemOf),
);

/** The distinct words of a text that are not filler. */
export function topicWords(text: string): Set<string> {
  return new Set(wordsOf(text).filter((word) => !isFiller(word)));
}

/** Whether a word turns up in questions on any subject. */
export function isVague(word: string): boolean {
  return /^\d{1,2}$/.test(word) || VAGUE_STEMS.has(stemOf(word));
}
