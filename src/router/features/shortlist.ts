import { z } from 'zod';
import { type RegisteredTool, registerTool } from '../../tools/registry.js';
import { cutText } from '../../tools/shorten-json.js';
import { defineTool } from '../../tools/tool.js';
import type { Turn } from '../turn/open-turn.js';
import { learnedGuess } from '../turn/predict.js';
import { conversationOf, type Feature, MAX_LOCKED_LISTED, type Question } from '../turn/question.js';

export const SEARCH_TOOL = 'searchTools';

const PROVIDER_MAX_TOOLS = 128;
const RECENT_SHARE = 0.25;
const LEAST_PROBABILITY = 0.001;
const MAX_SEARCH_RESULTS = 8;
const MAX_DESCRIPTION_CHARS = 200;

/** Of a large catalogue, shows the model the likeliest tools and a way to find the rest. Any can still be called by name. */
export function shortlist(turn: Turn): Feature | undefined {
  const { scope, tools, caller } = turn;
  const callerTools = caller?.tools ?? [];
  const room = Math.max(
    1,
    Math.min(scope.services.settings.MAX_TOOLS_PER_REQUEST, PROVIDER_MAX_TOOLS - callerTools.length),
  );
  if (tools.allowed.length <= room && tools.locked.length <= MAX_LOCKED_LISTED) return undefined;

  /** Names, most wanted first. Made once a turn, so that its rounds share one prompt prefix. */
  let ranking: { recent: string[]; ranked: string[] } | undefined;
  let found: string[] = [];
  let runnable = tools.allowed;

  const isTaken = (name: string) =>
    tools.catalogue.registry.has(name) || callerTools.some((tool) => tool.name === name);
  const search = createSearchTool(isTaken, async (query, signal) => {
    const results = pick(await rank(turn, query, signal), runnable, Math.min(MAX_SEARCH_RESULTS, room - 1));
    found = [...results.map(({ name }) => name), ...found];
    return results;
  });

  function choose({ tools: all, toolChoice }: Question, { recent, ranked }: NonNullable<typeof ranking>) {
    const forced = typeof toolChoice === 'object' ? [toolChoice.name] : [];
    const used = pick(recent, all, Math.floor(room * RECENT_SHARE) || 1).map(({ name }) => name);
    const chosen = new Set(
      pick([...forced, ...found, ...used, ...ranked, ...all.map(({ name }) => name)], all, room - 1),
    );
    return [search, ...all.filter((tool) => chosen.has(tool))];
  }

  return {
    tool: tools.allowed.length > room ? search : undefined,
    async beforeModel(question) {
      runnable = question.tools;
      if (!ranking && question.toolChoice !== 'none' && scope.ladder.working(question.models).length > 0) {
        ranking = {
          recent: recentlyCalled(turn, question),
          ranked: [...likelyTools(turn, room), ...(await rank(turn, turn.message, scope.deadline.signal))],
        };
      }
      const nearest = ranking && new Set(pick(ranking.ranked, question.locked, MAX_LOCKED_LISTED));
      return {
        ...question,
        offered:
          runnable.length > room ? choose(question, ranking ?? { recent: [], ranked: [] }) : question.offered,
        locked: nearest ? question.locked.filter((tool) => nearest.has(tool)) : question.locked,
      };
    },
  };
}

/** The first `count` of `names` that are among `tools`, each once. */
function pick(names: readonly string[], tools: readonly RegisteredTool[], count: number): RegisteredTool[] {
  const byName = new Map(tools.map((tool) => [tool.name, tool]));
  return [...new Set(names)].flatMap((name) => byName.get(name) ?? []).slice(0, count);
}

/** The learner's likeliest tools. They leave half of the places to the ranking, which also knows tools that nobody has used. */
function likelyTools(turn: Turn, room: number): string[] {
  const likely =
    learnedGuess(turn)?.tools.filter(({ probability }) => probability >= LEAST_PROBABILITY) ?? [];
  return likely.slice(0, Math.ceil(room / 2)).map(({ name }) => name);
}

function recentlyCalled(turn: Turn, question: Question): string[] {
  const calls = conversationOf(turn, question).flatMap((message) =>
    message.role === 'assistant' ? message.calls : [],
  );
  return calls.map(({ name }) => name).reverse();
}

async function rank(
  { tools, scope: { ledger } }: Turn,
  text: string,
  signal: AbortSignal,
): Promise<string[]> {
  const ranking = await tools.catalogue.rank(text, {
    signal,
    onAttempt: (attempt) => ledger.noteAttempt(attempt, {}),
    onFailure: (error) => ledger.embeddingsFailed(error),
  });
  return ranking.map(({ name }) => name);
}

const searchParameters = z.object({
  query: z.string().min(1).max(500).describe('What the tool should do, in a few plain words.'),
});

function createSearchTool(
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
      parameters: searchParameters,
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
