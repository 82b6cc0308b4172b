import type { Step } from './step.js';

/** Adds a step's output to its input under `key`, for later steps that need both. */
export function keep<Input extends object, const Key extends string, Output>(
  key: Key,
  step: Step<Input, Output>,
): Step<Input, Omit<Input, Key> & Record<Key, Output>> {
  return async (input, context) => {
    const added = { [key]: await step(input, context) } as Record<Key, Output>;
    return { ...input, ...added };
  };
}
