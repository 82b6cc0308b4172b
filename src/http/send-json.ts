import type { Response } from 'express';

/** Cheaper than `res.json`, and the same whatever the host app's JSON and ETag settings are. */
export function sendJson(res: Response, body: unknown, type = 'application/json; charset=utf-8'): void {
  res.setHeader('Content-Type', type);
  res.setHeader('Cache-Control', 'no-store');
  res.end(JSON.stringify(body));
}
