import { types } from 'node:util';

// An assistant may import another copy of this package than the one that serves it.
const BRAND = Symbol.for('tool-router.ToolError');

/** A tool's failure whose message the model and the user may see. */
export class ToolError extends Error {
  override readonly name: string = 'ToolError';

  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperty(this, BRAND, { value: true });
  }
}

export function isToolError(thrown: unknown): thrown is ToolError {
  return typeof thrown === 'object' && thrown !== null && BRAND in thrown;
}

/** Also one from another realm, as a `vm` context or a test runner makes. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}
