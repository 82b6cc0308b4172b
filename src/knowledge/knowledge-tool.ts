import { z } from 'zod';
import { embedderOf } from '../models/tool-embedder.js';
import { cutText } from '../tools/shorten-json.js';
import { defineTool, type Tool } from '../tools/tool.js';
import { type Chunk, chunkDocument } from './chunk-document.js';
import { createChunkSearch } from './chunk-search.js';
import { folderError, readDocuments } from './read-documents.js';
import { subjectExamples } from './subject-examples.js';

const MAX_RESULTS = 3;
/** Under the default limit on a tool's result, which would otherwise cut passages short. */
const MAX_RESULT_CHARS = 3900;
const MAX_QUERY_CHARS = 5000;
const MAX_SUBJECT_CHARS = 300;
const NOTHING_FOUND = 'I found nothing relevant to that in the documents.';

export interface KnowledgeOptions {
  /** A folder of Markdown and text files. It is read once, when the tool is made. */
  directory: string;
  /** Tells a model what the documents are about. By default it lists their headings. */
  description?: string;
  /** Questions that the documents answer, added to those made from their headings and key terms. */
  examples?: readonly string[];
}

type Passage = Pick<Chunk, 'file' | 'heading' | 'text'>;

/** The tool `searchKnowledge`. Throws a `SetupError` when the folder is missing or has nothing to search. */
export function knowledgeTool({ directory, description, examples = [] }: KnowledgeOptions): Tool {
  const chunks = readDocuments(directory).flatMap(chunkDocument);
  if (chunks.length === 0) throw folderError(directory, 'has no .md or .txt file with text in it');
  const search = createChunkSearch(chunks);

  return defineTool({
    name: 'searchKnowledge',
    description: description ?? describeDocuments(chunks),
    examples: [...examples, ...subjectExamples(chunks)],
    readOnly: true,
    parameters: z.object({ query: z.string().describe('The question, or its key words') }),
    readArguments: ({ text }) => ({ query: text }),
    async execute({ query }, context): Promise<{ results: Passage[]; message?: string }> {
      const options = { embed: embedderOf(context), signal: context.signal };
      const results = passagesOf(await search(cutText(query, MAX_QUERY_CHARS), options));
      return results.length > 0 ? { results } : { results, message: NOTHING_FOUND };
    },
    render: ({ results: [best, ...others] }) => (best ? answerFrom(best, others) : NOTHING_FOUND),
  });
}

function describeDocuments(chunks: readonly Chunk[]): string {
  const headings = [...new Set(chunks.map(({ heading }) => heading))].join('; ');
  const subjects =
    headings.length > MAX_SUBJECT_CHARS ? `${cutText(headings, MAX_SUBJECT_CHARS)}…` : headings;
  return `Searches the documents for passages that answer a question. Cite their file and heading. They cover: ${subjects}`;
}

function passagesOf(chunks: readonly Chunk[]): Passage[] {
  const passages = chunks.slice(0, MAX_RESULTS).map(({ file, heading, text }) => ({ file, heading, text }));
  while (passages.length > 1 && JSON.stringify(passages).length > MAX_RESULT_CHARS) passages.pop();
  return passages;
}

function answerFrom(best: Passage, others: readonly Passage[]): string {
  const cite = ({ file, heading }: Passage) => `"${heading}" in ${file}`;
  const further = [...new Set(others.map(cite))].filter((citation) => citation !== cite(best));
  const seeAlso = further.length > 0 ? `\nSee also: ${further.join('; ')}` : '';
  return `${best.text}\n\nSource: ${cite(best)}${seeAlso}`;
}
