import type { Step } from './step.js';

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
