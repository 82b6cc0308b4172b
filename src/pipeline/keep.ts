import type { FittingStep, Step } from './step.js';

type Kept<Input, Key extends string, Output> = Omit<Input, Key> & Record<Key, Output>;

/** Adds a step's output to its input under `key`, for later steps that need both. */
export function keep<Input extends object, const Key extends string, Output>(
  key: Key,
  step: FittingStep<Input, Output>,
): Step<Input, NoInfer<Kept<Input, Key, Output>>>;
export function keep<Input extends object, const Key extends string, Output>(
  key: Key,
  step: Step<Input, Output>,
): Step<Input, NoInfer<Kept<Input, Key, Output>>>;
export function keep(key: string, step: Step<object, unknown>): Step<object, object> {
  return async (input, context) => ({ ...input, [key]: await step(input, context) });
}
