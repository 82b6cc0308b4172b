import { createServer, IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Express } from 'express';

// Longer than a load balancer's usual idle time, so that it is never the server that closes a reused connection.
const KEEP_ALIVE_MS = 65_000;

/**
 * Express changes the prototype of each request and response, which makes V8 slow on both.
 * This server creates them with that prototype already.
 */
export function serverFor(app: Express): Server {
  class Request extends IncomingMessage {}
  class Response extends ServerResponse<Request> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request);
  app.response = Object.setPrototypeOf(Response.prototype, app.response);
  const classes = { IncomingMessage: Request, ServerResponse: Response as typeof ServerResponse };
  return createServer({ keepAliveTimeout: KEEP_ALIVE_MS, ...classes }, app);
}
