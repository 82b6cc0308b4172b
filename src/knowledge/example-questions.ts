import type { Chunk } from './chunk-document.js';
import { isVague, topicWords } from './topic-words.js';

const MAX_SECTIONS = 150;
const KEY_TERMS = 8;
const TERMS_PER_QUESTION = 2;

const OPENINGS = [
  'What is your policy on',
  'How does it work with',
  'Tell me about',
  'Do you have',
  'What do I need to know about',
  'Can I',
  'How do I',
  'When is',
];

const GENERAL_QUESTIONS = [
  'Search the documents',
  'What do the docs say about this?',
  'Look it up in the knowledge base',
  'Is that in the handbook or the FAQ?',
];

/** Messages that a router can learn the documents' subjects from: their headings and their key terms. */
export function exampleQuestions(chunks: readonly Chunk[]): string[] {
  const firstChunks = chunks.filter(
    ({ file, heading }, at) => file !== chunks[at - 1]?.file || heading !== chunks[at - 1]?.heading,
  );
  const stride = Math.ceil(firstChunks.length / MAX_SECTIONS);
  const sections = firstChunks
    .filter((_, at) => at % stride === 0)
    .map(({ heading, text }) => ({ heading, terms: [...topicWords(text)].filter(isKeyTerm) }));

  const sectionsWith = new Map<string, number>();
  for (const term of sections.flatMap(({ terms }) => terms))
    sectionsWith.set(term, (sectionsWith.get(term) ?? 0) + 1);
  const rarerFirst = (a: string, b: string) => (sectionsWith.get(a) ?? 0) - (sectionsWith.get(b) ?? 0);

  const subjects = sections.flatMap(({ heading, terms }) => [
    heading,
    ...inGroups(terms.sort(rarerFirst).slice(0, KEY_TERMS)),
  ]);
  const questions = subjects.map((subject, at) =>
    subject.endsWith('?') ? subject : `${OPENINGS[at % OPENINGS.length]} ${subject.toLowerCase()}?`,
  );
  return [...new Set([...sections.map(({ heading }) => heading), ...questions, ...GENERAL_QUESTIONS])];
}

function isKeyTerm(word: string): boolean {
  return word.length > 2 && !/^\d/.test(word) && !isVague(word);
}

function inGroups(terms: string[]): string[] {
  return terms.flatMap((_, at) =>
    at % TERMS_PER_QUESTION === 0 ? terms.slice(at, at + TERMS_PER_QUESTION).join(' ') : [],
  );
}
