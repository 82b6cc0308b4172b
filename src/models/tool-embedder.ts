import type { ToolContext } from '../tools/tool.js';
import type { Embed } from './embed.js';

/** Where the router puts the turn's embeddings on a tool's context, outside the public type. */
export const EMBEDDER = Symbol.for('tool-router.embedder');

export type EmbeddingContext = ToolContext & { [EMBEDDER]?: Embed };

/** Set when `EMBEDDING_MODEL` is. Its calls count in the turn's usage, and a failure becomes a warning. */
export function embedderOf(context: EmbeddingContext): Embed | undefined {
  return context[EMBEDDER];
}
