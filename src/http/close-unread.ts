import type { RequestHandler } from 'express';

const UNREAD_ANSWER_MS = 60_000;

/** A client that never reads its answer must not hold it in memory for ever. */
export const closeUnread: RequestHandler = (_req, res, next) => {
  res.on('prefinish', () => {
    if (res.writableLength > 0) res.setTimeout(UNREAD_ANSWER_MS, () => res.destroy());
  });
  next();
};
