import { messageOf } from '../../errors.js';
import { type LogFields, preview } from '../../logger.js';

/** An unexpected error for the log: its message masked like users' text, which it may quote, and its frames. */
export function errorFields(error: unknown): LogFields {
  const frames = error instanceof Error ? String(error.stack).match(/^ +at .*$/gm) : null;
  return { cause: preview(messageOf(error)), stack: frames?.map((frame) => frame.trim()) };
}
