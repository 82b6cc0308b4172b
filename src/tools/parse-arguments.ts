import { isNestedDeeperThan, isRecord, MAX_JSON_DEPTH } from './json.js';
import { readJson } from './read-json.js';

export type ParsedArguments = { ok: true; value: Record<string, unknown> } | { ok: false; problem: string };

export const CUT_OFF = 'The arguments were cut off, so the tool did not run. Send the whole call again.';

/** Reads a model's argument text: empty, fenced, encoded twice or with a trailing comma, but never cut off. */
export function parseArguments(text: string, encodings = 1): ParsedArguments {
  if (text.trim() === '') return { ok: true, value: {} };
  const reading = readJson(text);
  if (!reading.ok) {
    const malformed = 'The arguments are not valid JSON. Send one JSON object.';
    return { ok: false, problem: reading.reason === 'cut_off' ? `${malformed} ${CUT_OFF}` : malformed };
  }
  const value = reading.value ?? {};
  if (typeof value === 'string' && encodings < 3) return parseArguments(value, encodings + 1);
  return checkArguments(value);
}

export function checkArguments(value: unknown): ParsedArguments {
  if (!isRecord(value)) return { ok: false, problem: 'The arguments must be a JSON object.' };
  if (isNestedDeeperThan(MAX_JSON_DEPTH, value)) {
    return { ok: false, problem: `The arguments are nested more than ${MAX_JSON_DEPTH} levels deep.` };
  }
  return { ok: true, value };
}
