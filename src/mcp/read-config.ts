import { readFileSync } from 'node:fs';
import { decodeText } from '../decode-text.js';
import { messageOf, SetupError } from '../errors.js';
import { isRecord } from '../tools/json.js';
import { parseServerConfig, type ServerConfig } from './server-config.js';

/** The enabled servers of an `mcpServers` file. An error never quotes a value: it may be a secret. */
export function readConfig(path: string): ServerConfig[] {
  try {
    const file = parseJson(decodeText(readFileSync(path)));
    // VS Code calls the same thing `servers`.
    const servers = isRecord(file) ? (file.mcpServers ?? file.servers) : undefined;
    if (!isRecord(servers)) throw new Error('the file must have the form {"mcpServers": {"name": {...}}}');
    return Object.entries(servers).flatMap(([name, entry]) => parseServerConfig(name, entry) ?? []);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const problem = isMissing ? 'there is no such file' : messageOf(error).replace(/\s+/g, ' ');
    throw new SetupError(`MCP_CONFIG ${path}: ${problem}.`);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message can quote the text around the fault.
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = position && text.slice(0, Number(position)).split(/\r\n?|\n/).length;
    throw new Error(
      `the file is not valid JSON${line ? ` at line ${line}` : ''} (comments and trailing commas are not allowed)`,
    );
  }
}
