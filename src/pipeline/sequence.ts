import type { FittingStep, Step } from './step.js';

/** Hands each step the output of the one before it. For more than six, nest sequences. */
export function sequence<A, B, C, Context = unknown>(
  ...steps: [Step<A, B, Context>, Step<B, C, Context>]
): Step<A, C, Context>;
export function sequence<A, B, C, D, Context = unknown>(
  ...steps: [Step<A, B, Context>, Step<B, C, Context>, Step<C, D, Context>]
): Step<A, D, Context>;
export function sequence<A, B, C, D, E, Context = unknown>(
  ...steps: [Step<A, B, Context>, Step<B, C, Context>, Step<C, D, Context>, Step<D, E, Context>]
): Step<A, E, Context>;
export function sequence<A, B, C, D, E, F, Context = unknown>(
  ...steps: [
    Step<A, B, Context>,
    Step<B, C, Context>,
    Step<C, D, Context>,
    Step<D, E, Context>,
    Step<E, F, Context>,
  ]
): Step<A, F, Context>;
export function sequence<A, B, C, D, E, F, G, Context = unknown>(
  ...steps: [
    Step<A, B, Context>,
    Step<B, C, Context>,
    Step<C, D, Context>,
    Step<D, E, Context>,
    Step<E, F, Context>,
    Step<F, G, Context>,
  ]
): Step<A, G, Context>;
export function sequence<Context>(
  ...steps: Step<unknown, unknown, Context>[]
): Step<unknown, unknown, Context> {
  return async (input, context) => {
    let value = input;
    for (const step of steps) {
      context.signal.throwIfAborted();
      value = await step(value, context);
    }
    return value;
  };
}

type Kept<Input, Key extends string, Output> = Omit<Input, Key> & Record<Key, Output>;

/** Adds a step's output to its input under `key`, for later steps that need both. */
export function keep<Input extends object, const Key extends string, Output, Context = unknown>(
  key: Key,
  step: FittingStep<Input, Output, Context>,
): Step<Input, NoInfer<Kept<Input, Key, Output>>, Context>;
export function keep<Input extends object, const Key extends string, Output, Context = unknown>(
  key: Key,
  step: Step<Input, Output, Context>,
): Step<Input, NoInfer<Kept<Input, Key, Output>>, Context>;
export function keep<Context>(
  key: string,
  step: Step<object, unknown, Context>,
): Step<object, object, Context> {
  return async (input, context) => ({ ...input, [key]: await step(input, context) });
}

/** Runs `step` if the input passes `test`. Else it runs `otherwise` or, with none, passes the input on. */
export function when<Input, Output, Other = Input, Context = unknown>(
  test: (input: NoInfer<Input>) => boolean,
  step: FittingStep<Input, Output, Context>,
  otherwise?: FittingStep<Input, Other, Context>,
): Step<Input, NoInfer<Output | Other>, Context>;
export function when<Input, Output, Other = Input, Context = unknown>(
  test: (input: Input) => boolean,
  step: Step<Input, Output, Context>,
  otherwise?: Step<Input, Other, Context>,
): Step<Input, NoInfer<Output | Other>, Context>;
export function when<Context>(
  test: (input: unknown) => boolean,
  step: Step<unknown, unknown, Context>,
  otherwise?: Step<unknown, unknown, Context>,
): Step<unknown, unknown, Context> {
  return async (input, context) => {
    if (test(input)) return step(input, context);
    return otherwise ? otherwise(input, context) : input;
  };
}
