import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Evidence } from '../../learning/evidence.js';
import type { Fingerprints } from '../../learning/example.js';

/** What a training leaves. It is a storage format. */
export interface Result {
  version: number;
  /** When the model was trained, in epoch milliseconds. Its evidence may be newer. */
  trainedAt: number;
  model: Uint8Array;
  evidence: Evidence;
  /** The labelled turns that it was trained or tested on, by tool. Those with no call are under ''. */
  examples: Readonly<Record<string, number>>;
  fingerprints: Fingerprints;
  /** Each tool as the first training found it, which is all that is known of it for release 0.1.0's turns. */
  original: Fingerprints;
}

const FORMAT = 1;

/** The format's number, then in gzip, for its checksum, a line of JSON and the model. */
export async function encodeResult({ model, ...rest }: Result): Promise<Buffer> {
  const packed = await promisify(gzip)(Buffer.concat([Buffer.from(`${JSON.stringify(rest)}\n`), model]));
  return Buffer.concat([Buffer.of(FORMAT), packed]);
}

/** Rejects for one that is damaged, or of another format. */
export async function decodeResult(stored: Buffer): Promise<Result> {
  if (stored[0] !== FORMAT) throw new Error(`its format is ${stored[0]}, and this release reads ${FORMAT}`);
  const bytes = await promisify(gunzip)(stored.subarray(1));
  const end = bytes.indexOf('\n');
  return { ...JSON.parse(bytes.toString('utf8', 0, end)), model: bytes.subarray(end + 1) };
}
