import { withExactNumbers } from './exact-numbers.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The parsed value, or undefined when the text is not JSON. A number too long for a double stays a string. */
export function tryParseJson(text: string): unknown {
  try {
    return withExactNumbers(JSON.parse(text), text);
  } catch {
    return undefined;
  }
}

export const MAX_JSON_DEPTH = 64;

export function isNestedDeeperThan(limit: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return limit === 0 || Object.values(value).some((child) => isNestedDeeperThan(limit - 1, child));
}

/** Whether `test` holds for a JSON value or for anything inside it. */
export function someValue(value: unknown, test: (value: unknown) => boolean): boolean {
  if (test(value)) return true;
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.values(value).some((child) => someValue(child, test))
  );
}
