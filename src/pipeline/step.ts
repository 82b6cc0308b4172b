import type { ToolContext } from '../tools/tool.js';

/** The shape of a tool's `execute`, so any step or pipeline can be one. */
export type Step<Input, Output> = (input: Input, context: ToolContext) => Promise<Output>;

/**
 * A step that has no say in what `Input` is. A combinator's first overload takes these, so that its input is all
 * that the step before it gives, not just the part that its own steps read. The second serves when it stands alone.
 */
export type FittingStep<Input, Output> = Step<NoInfer<Input>, Output>;
