import type { ToolContext } from '../tools/tool.js';

/** The shape of a tool's `execute`, so any step or pipeline can be one. */
export type Step<Input, Output> = (input: Input, context: ToolContext) => Promise<Output>;
