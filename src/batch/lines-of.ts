import { SetupError } from '../errors.js';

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
