import { z } from 'zod';
import { type RegisteredTool, registerTool } from '../../tools/registry.js';
import { cutText } from '../../tools/shorten-json.js';
import { defineTool } from '../../tools/tool.js';

export const SEARCH_TOOL = 'searchTools';
const MAX_DESCRIPTION_CHARS = 200;

const parameters = z.object({
  query: z.string().min(1).max(500).describe('What the tool should do, in a few plain words.'),
});

/** The tool by which a model brings in others that were not shortlisted. */
export function createSearchTool(
  isTaken: (name: string) => boolean,
  search: (query: string, signal: AbortSignal) => Promise<RegisteredTool[]>,
): RegisteredTool {
  let name = SEARCH_TOOL;
  while (isTaken(name)) name += '_';
  return registerTool(
    defineTool({
      name,
      description:
        'Only some of the tools are listed. If none of them fits the request, search for others here. Those found can be called next.',
      parameters,
      readOnly: true,
      rateLimit: { calls: 600, perSeconds: 60 },
      async execute({ query }, { signal }) {
        const found = await search(query, signal);
        return {
          tools: found.map(({ spec }) => ({
            name: spec.name,
            description: cutText(spec.description, MAX_DESCRIPTION_CHARS),
          })),
        };
      },
    }),
  );
}
