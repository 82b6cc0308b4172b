import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { detectEncoding, type TextEncoding } from '../decode-text.js';
import { SetupError } from '../errors.js';
import { fileError } from './file-error.js';

/** A file of any size that can be read as text more than once. */
export interface TextFile {
  path: string;
  sha256: string;
  encoding: TextEncoding;
  /** With `\n` for every line end. Throws a `SetupError` once the file has changed. */
  chunks(): AsyncGenerator<string>;
}

// Zip and OLE, the containers of .xlsx, .ods and .xls.
const WORKBOOK = /^(504b0304|d0cf11e0)/;
const SAVE_AS = 'Save it as CSV or JSON Lines in UTF-8.';

/** Reads the whole file once, as its last byte can decide its encoding. */
export async function openTextFile(path: string): Promise<TextFile> {
  try {
    const opened = await stat(path);
    if (!opened.isFile()) throw new SetupError(`${path} is not a regular file, which a resumable run needs.`);
    const { sha256, encoding } = await survey(path);
    return { path, sha256, encoding, chunks: () => decode(path, encoding, opened) };
  } catch (error) {
    throw fileError('read', path, error);
  }
}

async function survey(path: string): Promise<Pick<TextFile, 'sha256' | 'encoding'>> {
  const hash = createHash('sha256');
  const utf8 = new Utf8Tally();
  let headEncoding: TextEncoding | undefined;
  for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
    if (!headEncoding && WORKBOOK.test(bytes.toString('hex', 0, 4))) {
      throw new SetupError(`${path} is a workbook or an archive. ${SAVE_AS}`);
    }
    headEncoding ??= detectEncoding(bytes);
    hash.update(bytes);
    utf8.add(bytes);
  }
  utf8.add();

  const sha256 = hash.digest('hex');
  if (headEncoding?.startsWith('utf-16')) return { sha256, encoding: headEncoding };
  if (utf8.isValid) return { sha256, encoding: 'utf-8' };
  // Windows-1252 now and then passes for UTF-8 by chance, but less often than it fails to.
  if (utf8.sound >= utf8.broken)
    throw new SetupError(`${path} mixes UTF-8 with another encoding. ${SAVE_AS}`);
  return { sha256, encoding: 'windows-1252' };
}

/** How well bytes read as UTF-8, in characters beyond ASCII. */
class Utf8Tally {
  isValid = true;
  sound = 0;
  broken = 0;
  readonly #lenient = new TextDecoder('utf-8', { ignoreBOM: true });
  readonly #strict = new TextDecoder('utf-8', { fatal: true });

  /** No bytes mark the end. */
  add(bytes?: Buffer): void {
    const options = { stream: bytes !== undefined };
    for (const [character] of this.#lenient.decode(bytes, options).matchAll(/\P{ASCII}/gu)) {
      if (character === '\ufffd') this.broken++;
      else this.sound++;
    }
    try {
      if (this.isValid) this.#strict.decode(bytes, options);
    } catch {
      this.isValid = false;
    }
  }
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
        throw new SetupError(`${path} holds NUL characters, so is not plain text. ${SAVE_AS}`);
      yield text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).replace(/\r\n?/g, '\n');
      afterReturn = text.endsWith('\r');
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
  await checkUnchanged();
}
