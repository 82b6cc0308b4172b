import type { Chunk } from './chunk-document.js';
import { isVague, topicWords } from './topic-words.js';

/** Few, because a router given many would take them for the way that people really ask. */
const MAX_EXAMPLES = 8;
const MAX_CHUNKS = 200;
const KEY_TERMS_PER_CHUNK = 8;

/** Examples that teach a router the documents' subjects: their headings, each with its key terms. */
export function subjectExamples(chunks: readonly Chunk[]): string[] {
  const stride = Math.ceil(chunks.length / MAX_CHUNKS);
  const sample = chunks
    .filter((_, at) => at % stride === 0)
    .map(({ heading, text }) => ({ heading, terms: [...topicWords(text)].filter(isKeyTerm) }));

  const chunksWith = new Map<string, number>();
  for (const term of sample.flatMap(({ terms }) => terms))
    chunksWith.set(term, (chunksWith.get(term) ?? 0) + 1);
  const rarerFirst = (a: string, b: string) => (chunksWith.get(a) ?? 0) - (chunksWith.get(b) ?? 0);
  const subjects = sample.map(
    ({ heading, terms }) => `${heading} (${terms.sort(rarerFirst).slice(0, KEY_TERMS_PER_CHUNK).join(', ')})`,
  );

  const perExample = Math.ceil(subjects.length / MAX_EXAMPLES);
  return Array.from(
    { length: Math.ceil(subjects.length / perExample) },
    (_, at) => `What about ${subjects.slice(at * perExample, (at + 1) * perExample).join(', ')}?`,
  );
}

function isKeyTerm(word: string): boolean {
  return word.length > 2 && !/^\d/.test(word) && !isVague(word);
}
