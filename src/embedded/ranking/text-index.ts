import { featuresOf } from './text-features.js';

/** One of the texts that describe an entry. */
export interface Field {
  text: string;
  weight: number;
}

/** Scores a query against every entry, in the entries' order: 0 for nothing in common, at most 1. */
export type TextIndex = (query: string) => Float32Array;

export function createTextIndex(entries: readonly (readonly Field[])[]): TextIndex {
  const vectors = entries.map((fields) => {
    const vector = new Map<string, number>();
    for (const { text, weight } of fields)
      for (const feature of featuresOf(text).keys()) vector.set(feature, (vector.get(feature) ?? 0) + weight);
    return vector;
  });
  const postings = new Map<string, { entry: number; weight: number }[]>();
  for (const vector of vectors) for (const feature of vector.keys()) postings.set(feature, []);
  vectors.forEach((vector, entry) => {
    for (const [feature, count] of vector) postings.get(feature)?.push({ entry, weight: Math.sqrt(count) });
  });
  const rarity = (count: number) => Math.log(1 + entries.length / Math.max(count, 1));
  const squares = new Float32Array(entries.length);
  for (const list of postings.values())
    for (const { entry, weight } of list)
      squares[entry] = (squares[entry] ?? 0) + (weight * rarity(list.length)) ** 2;

  return (query) => {
    const scores = new Float32Array(entries.length);
    let square = 0;
    for (const feature of featuresOf(query).keys()) {
      const list = postings.get(feature) ?? [];
      const value = rarity(list.length) ** 2;
      square += value;
      for (const { entry, weight } of list) scores[entry] = (scores[entry] ?? 0) + weight * value;
    }
    return scores.map((score, entry) => score && score / Math.sqrt(square * (squares[entry] ?? 1)));
  };
}
