import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { TextEncoding } from '../decode-text.js';
import { SetupError } from '../errors.js';
import { EncodingSurvey } from './encoding-survey.js';
import { fileError } from './files.js';

/** A file of any size that can be read as text more than once. */
export interface TextFile {
  path: string;
  sha256: string;
  encoding: TextEncoding;
  /** With `\n` for every line end. Throws a `SetupError` once the file has changed. */
  chunks(): AsyncGenerator<string>;
}

/** Reads the whole file once, as its last byte can decide its encoding. */
export async function openTextFile(path: string): Promise<TextFile> {
  try {
    const opened = await stat(path);
    if (!opened.isFile()) throw new SetupError(`${path} is not a regular file, so it cannot be read twice.`);
    const { sha256, encoding } = await survey(path);
    return { path, sha256, encoding, chunks: () => decode(path, encoding, opened) };
  } catch (error) {
    throw fileError('read', path, error);
  }
}

async function survey(path: string): Promise<Pick<TextFile, 'sha256' | 'encoding'>> {
  const hash = createHash('sha256');
  const encodings = new EncodingSurvey(path);
  for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
    hash.update(bytes);
    encodings.add(bytes);
  }
  return { sha256: hash.digest('hex'), encoding: encodings.finish() };
}

async function* decode(path: string, encoding: TextEncoding, opened: Stats): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding);
  const checkUnchanged = async () => {
    const now = await stat(path).catch(() => undefined);
    if (now?.size === opened.size && now.mtimeMs === opened.mtimeMs) return;
    throw new SetupError(`${path} changed during the run. Put it back as it was to resume.`);
  };
  let afterReturn = false;
  try {
    for await (const bytes of createReadStream(path)) {
      await checkUnchanged();
      const text = decoder.decode(bytes, { stream: true });
      if (text.includes('\0'))
        throw new SetupError(`${path} holds NUL characters, so is not plain text. Save it in UTF-8.`);
      yield text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).replace(/\r\n?/g, '\n');
      afterReturn = text.endsWith('\r');
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
  await checkUnchanged();
}

export const MAX_ROW_CHARS = 32_000_000;

/** Each line with its `\n`, which only the last can lack. */
export async function* linesOf(chunks: AsyncIterable<string>, path: string): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf('\n'); end !== -1; end = chunk.indexOf('\n', start)) {
      yield rest + chunk.slice(start, end + 1);
      rest = '';
      start = end + 1;
    }
    rest += chunk.slice(start);
    if (rest.length > MAX_ROW_CHARS)
      throw new SetupError(`${path} has a line of over ${MAX_ROW_CHARS} characters.`);
  }
  if (rest) yield rest;
}
