import { ReadBuffer, STDIO_DEFAULT_MAX_BUFFER_SIZE } from '@modelcontextprotocol/client';
import type { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { createParser } from 'eventsource-parser';
import { withExactNumbers } from '../tools/exact-numbers.js';
import { isRecord } from '../tools/json.js';

// The library parses each message itself and rounds long numbers, so they are quoted before it sees them.

const NEWLINE = 0x0a;

/** A message with the long numbers of its structured result as strings. A schema's bounds stay numbers. */
function keepDigits(text: string): string {
  if (!text.includes('"structuredContent"')) return text;
  try {
    const message: unknown = JSON.parse(text);
    const exact = withExactNumbers(message, text);
    if (exact === message) return text;
    const exactResults = resultsOf(exact);
    for (const [at, result] of resultsOf(message).entries())
      result.structuredContent = exactResults[at]?.structuredContent;
    return JSON.stringify(message);
  } catch {
    return text;
  }
}

function resultsOf(messages: unknown): Record<string, unknown>[] {
  return [messages]
    .flat()
    .flatMap((message) => (isRecord(message) && isRecord(message.result) ? [message.result] : []));
}

class ExactReadBuffer extends ReadBuffer {
  #pieces: Buffer[] = [];
  #bytes = 0;

  override append(chunk: Buffer): void {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    // A line past the library's limit is handed over as it is, for the library to refuse.
    if (end === 0 && this.#bytes < STDIO_DEFAULT_MAX_BUFFER_SIZE) {
      this.#pieces.push(chunk);
      this.#bytes += chunk.length;
      return;
    }
    const lines = Buffer.concat([...this.#pieces, chunk.subarray(0, end || chunk.length)]).toString();
    this.#pieces = end > 0 ? [chunk.subarray(end)] : [];
    this.#bytes = this.#pieces[0]?.length ?? 0;
    super.append(Buffer.from(lines.split('\n').map(keepDigits).join('\n')));
  }
}

/** The transport has no public way to its raw lines. A test fails if its private field is renamed. */
export function keepDigitsOnStdio(transport: StdioClientTransport): void {
  Object.assign(transport, { _readBuffer: new ExactReadBuffer() });
}

export async function fetchKeepingDigits(url: string | URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  const type = response.headers.get('content-type') ?? '';
  if (response.status !== 200 || !response.body) return response;
  if (/^application\/json/i.test(type)) return new Response(keepDigits(await response.text()), response);
  if (!/^text\/event-stream/i.test(type)) return response;
  const events = response.body.pipeThrough(new TextDecoderStream()).pipeThrough(exactEvents());
  return new Response(events.pipeThrough(new TextEncoderStream()), response);
}

function exactEvents(): TransformStream<string, string> {
  let written = '';
  const parser = createParser({
    onRetry(ms) {
      written += `retry: ${ms}\n`;
    },
    onEvent({ id, event, data }) {
      if (id !== undefined) written += `id: ${id}\n`;
      if (event !== undefined) written += `event: ${event}\n`;
      written += `data: ${keepDigits(data).replaceAll('\n', '\ndata: ')}\n\n`;
    },
  });
  return new TransformStream({
    transform(text, stream) {
      parser.feed(text);
      if (written) stream.enqueue(written);
      written = '';
    },
  });
}
