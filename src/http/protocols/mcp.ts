import { jsonBody } from '../json-body.js';
import type { RouteContext } from '../routes/route-context.js';

/** Our tools as an MCP server. The protocol's library loads on the first request. */
export function addMcpRoute({ app, engine, access }: RouteContext): void {
  app.all('/mcp', access.user, jsonBody, async (req, res) => {
    const { serveMcp } = await import('./mcp-server.js');
    await serveMcp(req, res, engine);
  });
}
