import { isRecord } from './json.js';
import { isError } from './tool-error.js';

/**
 * The failure that a handler returned where it might have thrown: an error, `[error, null]`, or
 * `{ data: null, error }` in any library's spelling. An error beside real data is part of a result.
 */
export function returnedError(result: unknown): unknown {
  if (isError(result)) return result;
  if (Array.isArray(result))
    return result.length === 2 && result.some(isNothing) ? result.find(isError) : undefined;
  if (!isRecord(result)) return undefined;
  const name = result.error ? 'error' : 'err';
  const error = result[name];
  if (!isError(error) && !isDatabaseError(error)) return undefined;
  const succeeded = Object.entries(result).some(([key, value]) => {
    if (/^(ok|success)$/.test(key)) return value === true;
    // A status or an id beside an error is no payload.
    return (
      key !== name && (typeof value === 'object' || /^(data|result|value)$/.test(key)) && hasContent(value)
    );
  });
  if (succeeded && result.data !== null && result.ok !== false && result.success !== false) return undefined;
  return isError(error) ? error : new Error(`${error.code}: ${error.message}`);
}

/** Supabase gives PostgREST's error as a plain object. Its words are the database's, not the tool's. */
function isDatabaseError(error: unknown): error is Record<string, unknown> {
  return isRecord(error) && ['message', 'code', 'details', 'hint'].every((key) => key in error);
}

const isNothing = (value: unknown) => value === null || value === undefined;

/** False for `{ user: null, session: null }` too. */
function hasContent(value: unknown): boolean {
  if (value instanceof Map || value instanceof Set) return value.size > 0;
  return typeof value === 'object' && value !== null
    ? !Object.values(value).every(isNothing)
    : !isNothing(value);
}
