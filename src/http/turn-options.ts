import type { Request, Response } from 'express';
import type { User } from '../tools/tool.js';
import { userOf } from './auth/access.js';
import { requestIdOf } from './request-id.js';

/** Aborts when the client leaves. The request's own `close` is no use: it fires once the body is read. */
export function disconnectSignal(res: Response): AbortSignal {
  const controller = new AbortController();
  if (res.destroyed) controller.abort();
  res.on('close', () => {
    if (!res.writableEnded) controller.abort();
  });
  return controller.signal;
}

/** Who is asking, and what ends their turn. With an `Idempotency-Key` it outlives the connection. */
export function turnOptions(
  req: Request,
  res: Response,
): { user: User; requestId: string; idempotencyKey?: string; signal?: AbortSignal } {
  const idempotencyKey = req.get('Idempotency-Key');
  const signal = disconnectSignal(res);
  return {
    user: userOf(res),
    requestId: requestIdOf(res),
    ...(idempotencyKey === undefined ? { signal } : { idempotencyKey }),
  };
}
