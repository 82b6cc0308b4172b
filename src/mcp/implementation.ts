import { createRequire } from 'node:module';

const { name, version }: { name: string; version: string } = createRequire(import.meta.url)(
  '../../package.json',
);

/** How this program introduces itself to MCP peers. */
export const IMPLEMENTATION = { name, version };
