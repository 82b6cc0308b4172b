import type { FittingStep, Step } from './step.js';

/** Hands each step the output of the one before it. For more than six, nest sequences. */
export function sequence<A, B, C>(...steps: [Step<A, B>, Step<B, C>]): Step<A, C>;
export function sequence<A, B, C, D>(...steps: [Step<A, B>, Step<B, C>, Step<C, D>]): Step<A, D>;
export function sequence<A, B, C, D, E>(
  ...steps: [Step<A, B>, Step<B, C>, Step<C, D>, Step<D, E>]
): Step<A, E>;
export function sequence<A, B, C, D, E, F>(
  ...steps: [Step<A, B>, Step<B, C>, Step<C, D>, Step<D, E>, Step<E, F>]
): Step<A, F>;
export function sequence<A, B, C, D, E, F, G>(
  ...steps: [Step<A, B>, Step<B, C>, Step<C, D>, Step<D, E>, Step<E, F>, Step<F, G>]
): Step<A, G>;
export function sequence(...steps: Step<unknown, unknown>[]): Step<unknown, unknown> {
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

/** Runs `step` if the input passes `test`. Else it runs `otherwise` or, with none, passes the input on. */
export function when<Input, Output, Other = Input>(
  test: (input: NoInfer<Input>) => boolean,
  step: FittingStep<Input, Output>,
  otherwise?: FittingStep<Input, Other>,
): Step<Input, NoInfer<Output | Other>>;
export function when<Input, Output, Other = Input>(
  test: (input: Input) => boolean,
  step: Step<Input, Output>,
  otherwise?: Step<Input, Other>,
): Step<Input, NoInfer<Output | Other>>;
export function when<Input>(
  test: (input: Input) => boolean,
  step: Step<Input, unknown>,
  otherwise?: Step<Input, unknown>,
): Step<Input, unknown> {
  return async (input, context) => {
    if (test(input)) return step(input, context);
    return otherwise ? otherwise(input, context) : input;
  };
}
