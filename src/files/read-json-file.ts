import { readFile } from 'node:fs/promises';
import { decodeText } from '../decode-text.js';
import { messageOf, SetupError } from '../errors.js';
import { withExactNumbers } from '../tools/exact-numbers.js';
import { jsonFaultLine } from '../tools/json.js';
import { EncodingSurvey } from './encoding-survey.js';
import { fileError } from './files.js';

/** A file's text with plain line ends. Throws a `SetupError` when there is none. */
export async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch((error) => {
    throw fileError('read', path, error);
  });
  const survey = new EncodingSurvey(path);
  survey.add(bytes);
  // Refuses what `decodeText` would garble.
  survey.finish();
  const text = decodeText(bytes).replace(/\r\n?/g, '\n');
  if (!text.trim()) throw new SetupError(`${path} is empty.`);
  return text;
}

export async function readJsonFile(path: string): Promise<unknown> {
  return parseJson(await readText(path), path);
}

/** Throws a `SetupError` that names the line. `text` starts on `firstLine` of the file. */
export function parseJson(text: string, path: string, firstLine = 1): unknown {
  try {
    return withExactNumbers(JSON.parse(text), text);
  } catch (error) {
    const line = firstLine + jsonFaultLine(text) - 1;
    const cause = messageOf(error).replace(/ in JSON at position.*|, (\.\.\.)?".*/s, '');
    throw new SetupError(`${path} line ${line} is not valid JSON: ${cause}.`);
  }
}
