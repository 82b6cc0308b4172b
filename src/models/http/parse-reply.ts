import { tryParseJson } from '../../tools/json.js';

const OBJECT_ARGUMENTS = /"arguments"\s*:\s*(?=[{[])/g;
// A double holds any number of up to 15 digits.
const LONG_NUMBER = /\d[\d.]{15}/;

/**
 * A reply's JSON, or undefined. Some servers send a call's arguments as an object, where parsing would round a
 * long number. Such arguments are kept as the text that they came in.
 */
export function parseReply(json: string): unknown {
  let kept = '';
  let from = 0;
  OBJECT_ARGUMENTS.lastIndex = 0;
  while (OBJECT_ARGUMENTS.test(json)) {
    const start = OBJECT_ARGUMENTS.lastIndex;
    const end = endOfValue(json, start);
    const value = json.slice(start, end);
    OBJECT_ARGUMENTS.lastIndex = end;
    if (!LONG_NUMBER.test(value)) continue;
    kept += json.slice(from, start) + JSON.stringify(value);
    from = end;
  }
  return tryParseJson(kept + json.slice(from));
}

function endOfValue(json: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < json.length; at++) {
    const char = json.charAt(at);
    if (char === '\\') at++;
    else if (char === '"') inString = !inString;
    else if (inString) continue;
    else if ('{['.includes(char)) depth++;
    else if ('}]'.includes(char) && --depth === 0) return at + 1;
  }
  return json.length;
}
