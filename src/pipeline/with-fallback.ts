import { compileSchema, describeProblems } from '../tools/schema.js';
import type { InferSchema, SchemaSource } from '../tools/schema-types.js';
import { logHidden } from '../tools/tool-error.js';
import type { FittingStep, Step } from './step.js';
import { StepError } from './step.js';

type TwoOrMore<Item> = [Item, Item, ...Item[]];

/**
 * Tries each step on the same input until one gives an output that passes `schema`. When none does, the last
 * one's error stands. An abort ends it at once.
 */
export function withFallback<Input, const Source extends SchemaSource, Context = unknown>(
  schema: Source,
  ...steps: TwoOrMore<FittingStep<Input, unknown, Context>>
): Step<Input, InferSchema<Source>, Context>;
export function withFallback<Input, const Source extends SchemaSource, Context = unknown>(
  schema: Source,
  ...steps: TwoOrMore<Step<Input, unknown, Context>>
): Step<Input, InferSchema<Source>, Context>;
export function withFallback<Context>(
  schema: SchemaSource,
  ...steps: Step<unknown, unknown, Context>[]
): Step<unknown, unknown, Context> {
  const { check } = compileSchema(schema, 'code');
  return async (input, context) => {
    let failure: unknown;
    for (const [index, step] of steps.entries()) {
      context.signal.throwIfAborted();
      if (index > 0) logHidden(context, failure);
      try {
        const checked = await check(await step(input, context));
        if (checked.ok) return checked.value;
        const reason = `Its output is not valid: ${describeProblems(checked.problems)}`;
        failure = new StepError({ step: step.name || 'fallback', code: 'invalid_output', reason });
      } catch (error) {
        failure = error;
      }
    }
    context.signal.throwIfAborted();
    throw failure;
  };
}
