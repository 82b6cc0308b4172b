import type { ToolContext } from './tool.js';
import { isToolError } from './tool-error.js';

/** Where the router puts its error log on a tool's context, outside the public type. */
export const LOG_HIDDEN = Symbol.for('tool-router.logHidden');

export type LoggingContext = ToolContext & { [LOG_HIDDEN]?: (thrown: unknown) => void };

const MAX_CAUSES = 8;

/** The part of a thrown value that only the log may show. Undefined when `ToolError`s say it all. */
export function hiddenPartOf(thrown: unknown): unknown {
  let hidden: unknown = thrown ?? 'nothing';
  for (let depth = 0; depth < MAX_CAUSES && isToolError(hidden); depth++) hidden = hidden.cause;
  return hidden;
}

/** For an error that a tool carries on from, which the router would otherwise never see. */
export function logHidden(context: LoggingContext, thrown: unknown): void {
  context[LOG_HIDDEN]?.(thrown);
}
