import { randomUUID } from 'node:crypto';
import type { RequestHandler, Response } from 'express';

/** Keeps a proxy's own id when it is plain enough to go into logs and headers. */
export const requestId: RequestHandler = (req, res, next) => {
  const given = req.headers['x-request-id'];
  res.setHeader(
    'X-Request-Id',
    typeof given === 'string' && /^[\w.-]{1,100}$/.test(given) ? given : randomUUID(),
  );
  next();
};

export function requestIdOf(res: Response): string {
  return String(res.getHeader('X-Request-Id'));
}
