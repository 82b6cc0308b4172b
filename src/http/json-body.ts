import express, { type RequestHandler } from 'express';
import { messageOf, RequestError } from '../errors.js';
import { isNestedDeeperThan, isRecord, MAX_JSON_DEPTH } from '../tools/json.js';

const MAX_BODY_BYTES = 1024 * 1024;

const isJson = (contentType = '') => /^application\/([\w.-]+\+)?json\s*(;|$)/i.test(contentType);
const parse = express.json({ limit: MAX_BODY_BYTES, strict: false, type: () => true });

/** Sets `req.body`, which stays undefined when there is none. A host app may have parsed it already. */
export const jsonBody: RequestHandler = (req, res, next) => {
  const hasBody = req.headers['transfer-encoding'] !== undefined || Number(req.headers['content-length']) > 0;
  if (!hasBody) return next();
  if (!isJson(req.headers['content-type'])) {
    return next(
      new RequestError('invalid_content_type', 'Send the body with Content-Type: application/json.'),
    );
  }
  parse(req, res, (error?: unknown) => {
    if (error) return next(explain(error));
    if (!isNestedDeeperThan(MAX_JSON_DEPTH, req.body)) return next();
    next(new RequestError('invalid_request', `The body is nested more than ${MAX_JSON_DEPTH} levels deep.`));
  });
};

function explain(error: unknown): RequestError {
  switch (isRecord(error) && error.type) {
    case 'entity.too.large':
      return new RequestError(
        'body_too_large',
        `The body is too large: the limit is 1 MB (${MAX_BODY_BYTES} bytes).`,
      );
    case 'entity.parse.failed':
      return new RequestError(
        'invalid_json',
        `The body is not valid JSON: ${messageOf(error).toWellFormed()}`,
      );
    default:
      return new RequestError('invalid_request', `The body could not be read: ${messageOf(error)}.`);
  }
}
