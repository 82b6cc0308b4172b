import type { SchemaSource } from '../../tools/schema-types.js';
import { createTextIndex, type TextIndex } from './text-index.js';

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
  const names = tools.map(({ name }) => name);
  const index = indexTools(tools);
  return (message) => bestFirst(names, index(message));
}

export function indexTools(tools: readonly RankableTool[]): TextIndex {
  return createTextIndex(
    tools.map(({ name, description, examples = [] }) =>
      [name, description, ...examples].map((text) => ({ text, weight: 1 })),
    ),
  );
}

/** Ties keep the catalogue's order. */
export function bestFirst(names: readonly string[], scores: Float32Array): RankedTool[] {
  return names.map((name, at) => ({ name, score: scores[at] ?? 0 })).sort((a, b) => b.score - a.score);
}
