import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText, detectEncoding } from '../decode-text.js';
import { messageOf, SetupError } from '../errors.js';

const DOCUMENT_NAME = /\.(md|markdown|mdx|txt|text)$/i;
const IGNORED_NAME = /^\.|^~\$|^node_modules$/;
const MEGABYTE = 1024 * 1024;
const MAX_FILE_MEGABYTES = 4;
const MAX_TOTAL_MEGABYTES = 8;

export interface Document {
  /** Relative to the folder, with `/` on every system. */
  file: string;
  text: string;
}

/** The Markdown and text files under a folder, in name order. One that cannot be used is left out aloud. */
export function readDocuments(directory: string): Document[] {
  const documents: Document[] = [];
  const visited = new Set<string>();
  let totalBytes = 0;

  /** Links can reach the same place twice, or go round in a loop. */
  function isFirstVisit(path: string): boolean {
    const real = realpathSync(path);
    return !visited.has(real) && Boolean(visited.add(real));
  }

  function readFolder(folder: string): void {
    if (!isFirstVisit(join(directory, folder))) return;
    for (const name of readdirSync(join(directory, folder)).sort()) {
      if (IGNORED_NAME.test(name) || totalBytes > MAX_TOTAL_MEGABYTES * MEGABYTE) continue;
      const file = folder ? `${folder}/${name}` : name;
      try {
        readEntry(file, statSync(join(directory, file)));
      } catch (error) {
        warn(file, `is left out: ${messageOf(error)}`);
      }
    }
  }

  function readEntry(file: string, stats: Stats): void {
    const path = join(directory, file);
    if (stats.isDirectory()) readFolder(file);
    if (!stats.isFile() || !DOCUMENT_NAME.test(file) || !isFirstVisit(path)) return;
    if (stats.size > MAX_FILE_MEGABYTES * MEGABYTE)
      throw new Error(`it is over ${MAX_FILE_MEGABYTES} MB; split it.`);
    const bytes = readFileSync(path);
    const text = decodeText(bytes);
    if (isBinary(text)) throw new Error('it is not text.');
    if (detectEncoding(bytes) === 'windows-1252')
      warn(file, 'is read as Windows-1252; if it is not, save it as UTF-8.');
    totalBytes += stats.size;
    documents.push({ file, text });
  }

  try {
    readFolder('');
  } catch (error) {
    throw folderError(directory, `cannot be read: ${messageOf(error)}`);
  }
  if (totalBytes > MAX_TOTAL_MEGABYTES * MEGABYTE)
    throw folderError(
      directory,
      `holds more than ${MAX_TOTAL_MEGABYTES} MB of text, too much to index in memory`,
    );
  return documents;
}

function warn(file: string, fault: string): void {
  process.emitWarning(`The document ${JSON.stringify(file)} ${fault}`);
}

export function folderError(directory: string, fault: string): SetupError {
  return new SetupError(`The documents folder ${JSON.stringify(directory)} ${fault}.`);
}

/** A stray control character is forgiven; one in fifty is not. */
function isBinary(text: string): boolean {
  const sample = text.slice(0, 8192);
  const controls = sample.match(/(?![\t\n\r\f])\p{Cc}/gu)?.length ?? 0;
  return controls > Math.max(1, sample.length / 50);
}
