import type { ToolContext } from '../tools/tool.js';
import { logHidden } from '../tools/tool-error.js';
import { type Step, StepError, type StepFailure } from './step.js';

interface DoneStep {
  step: string;
  output: unknown;
}

export type Settled<Output> =
  | { ok: true; value: Output }
  | { ok: false; error: { step: string; code: StepFailure['code']; message: string }; done: DoneStep[] };

const ON_DONE = Symbol('onDone');
type WatchedContext = ToolContext & { [ON_DONE]?: (done: DoneStep) => void };

export function noteDone(context: WatchedContext, done: DoneStep): void {
  context[ON_DONE]?.(done);
}

/** Turns a named step's failure into data, with the outputs of the named steps that had finished. */
export function settle<Input, Output, Context = unknown>(
  step: Step<Input, Output, Context>,
): Step<Input, Settled<Output>, Context> {
  return async (input, context) => {
    const done: DoneStep[] = [];
    const watched = {
      ...context,
      [ON_DONE]: (finished: DoneStep) => {
        done.push(finished);
        noteDone(context, finished);
      },
    };
    try {
      return { ok: true, value: await step(input, watched) };
    } catch (error) {
      context.signal.throwIfAborted();
      if (!(error instanceof StepError)) throw error;
      logHidden(context, error);
      // A copy, since a parallel step that ignores its signal may yet finish.
      return {
        ok: false,
        error: { step: error.step, code: error.code, message: error.message },
        done: [...done],
      };
    }
  };
}
