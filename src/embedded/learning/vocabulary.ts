import { type Token, tokenise } from '../language/tokens.js';

/** An example, with the words inside each of its passages. */
export interface Example {
  tokens: readonly Token[];
  insides: ReadonlyMap<Token, readonly Token[]>;
}

export function toExample(tokens: readonly Token[]): Example {
  const passages = tokens.filter((token) => token.passage);
  return {
    tokens,
    insides: new Map(passages.map((token) => [token, tokenise(token.raw, { wordByWord: true })])),
  };
}

/** How often the examples use each stem to ask, and inside what they ask about. */
export interface Vocabulary {
  asking: ReadonlyMap<string, number>;
  quoted: ReadonlyMap<string, number>;
  /** The words, as spelt, that they ask with again and again. */
  frequent: readonly string[];
}

export function countWords(examples: readonly Example[]): Vocabulary {
  const count = (tokens: readonly Token[]) => {
    const counts = new Map<string, number>();
    for (const { stem } of tokens) counts.set(stem, (counts.get(stem) ?? 0) + 1);
    return counts;
  };
  const wording = examples.flatMap(({ tokens }) => tokens);
  const asking = count(wording);
  return {
    asking,
    frequent: wording.filter(({ stem }) => (asking.get(stem) as number) > 2).map(({ word }) => word),
    quoted: count(examples.flatMap(({ insides }) => [...insides.values()].flat())),
  };
}
