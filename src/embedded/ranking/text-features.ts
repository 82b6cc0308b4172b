import { wordsOf } from './words.js';

/** The words, word pairs and character runs of a text, each with how often it occurs. */
export function featuresOf(text: string): Map<string, number> {
  const features = new Map<string, number>();
  const add = (feature: string) => features.set(feature, (features.get(feature) ?? 0) + 1);
  let previous = '';
  for (const word of wordsOf(text)) {
    add(`=${word}`);
    add(`${previous}+${word}`);
    const padded = ` ${word} `;
    for (let at = 0; at + 4 <= padded.length; at++) add(padded.slice(at, at + 4));
    previous = word;
  }
  return features;
}
