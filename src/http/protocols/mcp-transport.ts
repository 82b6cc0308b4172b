import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createMcpHandler } from '@modelcontextprotocol/server';
import type { Request as ExpressRequest, Response } from 'express';
import { RequestError } from '../../errors.js';
import type { Engine } from '../../router/engine.js';
import { disconnectSignal } from '../turn-options.js';
import { createToolServer } from './mcp-tool-server.js';

/** Answers one Streamable HTTP request. Nothing outlives it, so any instance can answer the next. */
export async function serveMcp(req: ExpressRequest, res: Response, engine: Engine): Promise<void> {
  if (req.method === 'POST' && req.body === undefined) {
    throw new RequestError('invalid_request', 'The body must be a JSON-RPC message.');
  }
  const signal = disconnectSignal(res);
  const { tools } = await engine.services;
  const handler = createMcpHandler(() => createToolServer({ engine, catalogue: tools.current(), res }), {
    // No notifications are sent, so a subscription would only hold a connection open.
    maxSubscriptions: 0,
  });
  const headers = Object.entries(req.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const request = new Request('http://localhost/mcp', { method: req.method, headers, signal });
  const response = await handler.fetch(request, { parsedBody: req.body });

  res.status(response.status).setHeaders(response.headers);
  if (response.status === 405) res.setHeader('Allow', 'POST');
  if (!response.body) return void res.end();
  await pipeline(Readable.fromWeb(response.body), res).catch((error) => {
    if (!signal.aborted) throw error;
  });
}
