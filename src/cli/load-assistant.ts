import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, SetupError } from '../errors.js';
import type { AnyAssistant } from '../tools/assistant.js';
import { isRecord } from '../tools/json.js';

/** The default export of a JavaScript or TypeScript module; with no path, the dating assistant. */
export async function loadAssistant(path: string | undefined): Promise<AnyAssistant> {
  if (path === undefined) return (await import('../dating/index.js')).default;
  const file = resolve(path);
  if (!existsSync(file)) throw new SetupError(`The assistant file ${path} does not exist.`);
  const loaded = await importFile(file).catch((error) => {
    throw new SetupError(
      `The assistant file ${path} could not be loaded: ${messageOf(error).replace(/\s+/g, ' ')}`,
    );
  });
  // Compiled CommonJS wraps its default export once more.
  const assistant =
    isRecord(loaded.default) && 'default' in loaded.default ? loaded.default.default : loaded.default;
  if (!isRecord(assistant) || !('tools' in assistant)) {
    throw new SetupError(
      `The assistant file ${path} must end in: export default { name, instructions, tools }.`,
    );
  }
  // The router checks the rest, and names what is wrong.
  return assistant as unknown as AnyAssistant;
}

async function importFile(file: string): Promise<{ default?: unknown }> {
  if (!/\.[cm]?tsx?$/.test(file)) return import(pathToFileURL(file).href);
  const { createJiti } = await import('jiti');
  return createJiti(import.meta.url, { interopDefault: false }).import(file);
}
