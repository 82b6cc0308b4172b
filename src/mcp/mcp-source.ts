import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Logger, withFields } from '../logger.js';
import type { Tool } from '../tools/tool.js';
import type { ToolSource } from '../tools/tool-source.js';
import { adaptTools } from './adapt-tools.js';
import { legalNames } from './legal-names.js';
import { readConfig } from './read-config.js';
import { ServerLink } from './server-link.js';

const START_WAIT_MS = 4000;
const MAX_SERVER_CHARS = 24;

/** With no `__` in a server's part of a name, two servers' tools can never share one. */
const withoutSeparator = (name: string) => name.replace(/_+/g, '_').replace(/^_|_$/g, '');

export interface McpSourceOptions {
  configPath: string;
  isTaken(name: string): boolean;
  log: Logger;
}

/** The tools of every server in the file. Throws a `SetupError` for a bad file, before any server starts. */
export function openMcpSource({ configPath, isTaken, log: parentLog }: McpSourceOptions): ToolSource {
  const configs = readConfig(configPath);
  const legalName = legalNames(
    configs.map(({ name }) => name),
    MAX_SERVER_CHARS,
    withoutSeparator,
  );
  let available: readonly Tool[] = [];

  const servers = configs.map((config) => {
    const log = withFields(parentLog, { server: config.name });
    const prefix = `${legalName(config.name)}__`;
    const known: { listed?: unknown[]; tools: Tool[] } = { tools: [] };
    const link: ServerLink = new ServerLink(config, log, (listed) => {
      if (listed && !isDeepStrictEqual(listed, known.listed)) {
        known.tools = adaptTools(listed, { config, link, prefix, isTaken, log });
        known.listed = listed;
      }
      const now = servers.flatMap((server) => (server.link.isUp ? server.known.tools : []));
      // A new array makes the router learn its whole catalogue again.
      if (now.length !== available.length || now.some((tool, at) => tool !== available[at])) available = now;
    });
    return { name: config.name, link, known, log };
  });

  const starts = servers.map(async ({ link, log }) => {
    const isSlow = await Promise.race([link.check(), sleep(START_WAIT_MS, true, { ref: false })]);
    if (isSlow) log.warn('An MCP server is slow to start: its tools will be added when it answers');
  });

  return {
    started: Promise.all(starts).then(() => {}),
    tools: () => available,
    status: () => Object.fromEntries(servers.map(({ name, link }) => [name, link.isUp ? 'up' : 'down'])),
    close: async () => void (await Promise.all(servers.map(({ link }) => link.close()))),
  };
}
