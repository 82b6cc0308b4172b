import packageInfo from '../../package.json' with { type: 'json' };

/** How this program introduces itself to MCP peers. */
export const IMPLEMENTATION = { name: packageInfo.name, version: packageInfo.version };
