import { isDeepStrictEqual } from 'node:util';
import { isRecord, tryParseJson } from '../../tools/json.js';

export function isWholeObject(text: string): boolean {
  return text.trimEnd().endsWith('}') && isRecord(tryParseJson(text));
}

/** Joins a call's argument pieces. Only when that is not JSON can they be restatements of one another. */
export function joinArguments(pieces: readonly string[]): string {
  const joined = pieces.join('');
  if (pieces.length < 2 || isWholeObject(joined)) return joined;
  // Some servers open or close a call with an empty object.
  if (pieces[0] === '{}' && pieces[1] !== '{}') return joinArguments(pieces.slice(1));
  const last = pieces.at(-1) ?? '';
  const before = joined.slice(0, -last.length);
  if (last === '{}' && isWholeObject(before)) return before;
  const growing = pieces.every((piece, at) => piece.startsWith(pieces[at - 1] ?? ''));
  const repeated = isWholeObject(last) && isDeepStrictEqual(tryParseJson(before), tryParseJson(last));
  return growing || repeated ? last : joined;
}
