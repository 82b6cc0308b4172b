import type { FittingStep, Step } from './step.js';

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
