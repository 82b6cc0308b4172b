import type { SchemaSource } from '../../tools/schema-types.js';
import { createTextIndex } from './text-index.js';

export interface RankableTool {
  name: string;
  description: string;
  parameters?: SchemaSource;
  examples?: readonly string[];
}

export interface RankedTool {
  name: string;
  score: number;
}

/** Builds an index of the tools, and returns a function that ranks them all for a message, best first. */
export function rankTools(tools: readonly RankableTool[]): (message: string) => RankedTool[] {
  const index = createTextIndex(
    tools.map(({ name, description, examples = [] }) =>
      [name, description, ...examples].map((text) => ({ text, weight: 1 })),
    ),
  );
  return (message) => bestFirst(tools, index(message));
}

/** Ties keep the catalogue's order. */
export function bestFirst(tools: readonly RankableTool[], scores: Float32Array): RankedTool[] {
  return tools.map(({ name }, at) => ({ name, score: scores[at] ?? 0 })).sort((a, b) => b.score - a.score);
}
