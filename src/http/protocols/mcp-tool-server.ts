import {
  type CallToolResult,
  type Tool as McpTool,
  ProtocolError,
  ProtocolErrorCode,
  Server,
} from '@modelcontextprotocol/server';
import type { Response } from 'express';
import { IMPLEMENTATION } from '../../mcp/implementation.js';
import type { Catalogue } from '../../router/catalogue.js';
import type { Engine } from '../../router/engine.js';
import type { ToolRun } from '../../router/gate/run-tool.js';
import { isRecord } from '../../tools/json.js';
import type { RegisteredTool } from '../../tools/registry.js';
import { userOf } from '../auth/access.js';
import { toRequestError } from '../problem.js';
import { requestIdOf } from '../request-id.js';

/** An MCP server for one request: its user's tools, run through the gate. */
export function createToolServer(scope: { engine: Engine; catalogue: Catalogue; res: Response }): Server {
  const { engine, catalogue, res } = scope;
  const user = userOf(res);
  const server = new Server(IMPLEMENTATION, { capabilities: { tools: {} } });

  server.setRequestHandler('tools/list', () => ({
    tools: catalogue.toolsFor(user).allowed.map(describeTool),
  }));
  server.setRequestHandler('tools/call', ({ params }, { mcpReq: { signal } }) =>
    engine
      .runTool(params.name, params.arguments ?? {}, { user, signal, requestId: requestIdOf(res) })
      .then(resultOf, (error) => failure(toRequestError(error, res, engine.log).message)),
  );
  return server;
}

function describeTool({ spec: { name, description, parameters }, definition }: RegisteredTool): McpTool {
  // Clients refuse the whole list for one schema with no `type`, or with `true` or `false` as a property.
  const properties = Object.entries(parameters.properties ?? {}).map(([key, schema]) => [
    key,
    isRecord(schema) ? schema : schema ? {} : { not: {} },
  ]);
  return {
    name,
    description,
    inputSchema: { ...parameters, type: 'object', properties: Object.fromEntries(properties) },
    annotations: { readOnlyHint: definition.readOnly ?? false },
  };
}

function resultOf({ record: { status, result, error }, render }: ToolRun): CallToolResult {
  if (error?.code === 'unknown_tool') throw new ProtocolError(ProtocolErrorCode.InvalidParams, error.message);
  // Other failures are results, which clients pass to their model so that it can correct itself.
  if (status !== 'ok') return failure(error?.message || render());
  return {
    content: [{ type: 'text', text: typeof result === 'string' ? result : JSON.stringify(result) }],
    ...(isRecord(result) && { structuredContent: result }),
  };
}

function failure(text: string): CallToolResult {
  return { content: [{ type: 'text', text }], isError: true };
}
