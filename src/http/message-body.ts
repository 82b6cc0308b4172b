import type { Request, RequestHandler, Response } from 'express';
import { ByteBudget } from '../byte-budget.js';
import { RequestError } from '../errors.js';
import type { Engine } from '../router/engine.js';
import { userOf } from './auth/access.js';
import { bodyTooLarge, checkDepth, invalidJson, isJson, jsonBody, MAX_BODY_BYTES } from './json-body.js';

// Base64 adds a third, and some JSON writers escape its "+" and "/".
const ENCODED_SHARE = 1.5;
// A client that holds the history sends all its attachments with every message.
const MESSAGES_IN_A_HISTORY = 4;
const LARGEST_BODY_BYTES = 256 * 1024 * 1024;
// A string this long may be an attachment.
const LONG_STRING_BYTES = 1024;
const [QUOTE, BACKSLASH] = [0x22, 0x5c];

/** Where a route's bodies hold attachments, and how large they may be in all. */
interface BodyForm {
  maxBytes: number;
  isPayload(key: string, value: string): boolean;
}

/** Both take the place of `jsonBody`, behind `access.user`. */
export interface MessageBodies {
  /** For `POST /chat`. */
  message: RequestHandler;
  /** For the routes whose clients send the whole history. */
  history: RequestHandler;
}

/** Readers for bodies that may pass the usual limit by their attachments, and by nothing else. */
export function createMessageBodies(engine: Engine): MessageBodies {
  const encoded = Math.ceil(engine.settings.MAX_ATTACHMENT_BYTES * ENCODED_SHARE);
  const message: BodyForm = { maxBytes: MAX_BODY_BYTES + encoded, isPayload: (key) => key === 'data' };
  const history: BodyForm = {
    maxBytes: Math.min(MAX_BODY_BYTES + MESSAGES_IN_A_HISTORY * encoded, LARGEST_BODY_BYTES),
    isPayload: (key, value) =>
      key === 'file_data' || (/^(image_)?url$/.test(key) && value.startsWith('data:')),
  };
  const budget = new ByteBudget(history.maxBytes);

  function tooLarge({ maxBytes }: BodyForm): RequestError {
    const limit = engine.settings.MAX_ATTACHMENT_BYTES;
    return bodyTooLarge(
      ` With attachments it is ${maxBytes} bytes, and one message's may have ${limit} bytes decoded (MAX_ATTACHMENT_BYTES).`,
    );
  }

  async function read(req: Request, res: Response, form: BodyForm): Promise<Buffer> {
    const user = userOf(res);
    const declared = Number(req.headers['content-length'] ?? 0);
    if (declared > form.maxBytes) throw tooLarge(form);
    // The standard clients' follow-ups are their own keys, so only the body tells whether one is a repeat.
    const mayBeRepeat = form === history || req.get('Idempotency-Key') !== undefined;
    if (declared > 0) {
      await engine.checkAdmission(user, { mayBeRepeat });
      budget.check(user.id, declared);
    }
    // Bytes count as they arrive, so that a length which is only declared takes nobody's room.
    let held = 0;
    let size = 0;
    const chunks: Buffer[] = [];
    res.once('close', () => budget.release(user.id, held));
    for await (const chunk of req.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      chunks.push(chunk);
      if (size > form.maxBytes) throw tooLarge(form);
      if (size <= MAX_BODY_BYTES) continue;
      if (held === 0 && declared === 0) await engine.checkAdmission(user, { mayBeRepeat });
      if (res.closed) throw new Error('request aborted');
      budget.take(user.id, size - held);
      held = size;
    }
    return Buffer.concat(chunks.splice(0));
  }

  function readerOf(form: BodyForm): RequestHandler {
    return (req, res, next) => {
      if (!mayBeLarge(req)) return jsonBody(req, res, next);
      read(req, res, form)
        .then((bytes) => {
          req.body = parse(bytes, form);
        })
        .then(next, (error: unknown) => {
          // What is left is thrown away, or a client that is still sending might never see the answer.
          req.resume();
          next(req.readableAborted ? new RequestError('cancelled', 'The client left.') : error);
        });
    };
  }

  return { message: readerOf(message), history: readerOf(history) };
}

/** A compressed body keeps the usual limit, as its size is unknown. A host's parser may have read it already. */
function mayBeLarge({ headers, readableEnded }: Request): boolean {
  if (headers['transfer-encoding'] === undefined && !(Number(headers['content-length']) > MAX_BODY_BYTES))
    return false;
  const type = headers['content-type'] ?? '';
  const isPlain =
    (headers['content-encoding'] ?? 'identity') === 'identity' && !/charset="?(?!"?utf-8)/i.test(type);
  return isJson(type) && isPlain && !readableEnded;
}

function parse(bytes: Buffer, { isPayload }: BodyForm): unknown {
  const isLarge = bytes.length > MAX_BODY_BYTES;
  // Megabytes of small values would take seconds to parse.
  if (isLarge && !isMostlyLongStrings(bytes)) throw bodyTooLarge();
  let body: unknown;
  try {
    body = bytes.length > 0 ? JSON.parse(new TextDecoder().decode(bytes)) : {};
  } catch (error) {
    throw isLarge ? bodyTooLarge(' This one is not valid JSON either.') : invalidJson(error);
  }
  const tooDeep = checkDepth(body);
  if (tooDeep) throw tooDeep;
  if (!isLarge) return body;

  let hasPayload = false;
  const rest = JSON.stringify(body, (key, value) => {
    if (typeof value !== 'string' || !isPayload(key, value)) return value;
    hasPayload = true;
    return '';
  });
  if (!hasPayload || Buffer.byteLength(rest) > MAX_BODY_BYTES) throw bodyTooLarge();
  return body;
}

/** Whether what lies outside the long strings of a JSON text is within the usual limit. */
function isMostlyLongStrings(bytes: Buffer): boolean {
  let inLongStrings = 0;
  let escapedQuotes = 0;
  for (let open = bytes.indexOf(QUOTE); open !== -1; ) {
    let close = bytes.indexOf(QUOTE, open + 1);
    while (close !== -1 && isEscaped(bytes, close)) {
      if (++escapedQuotes > MAX_BODY_BYTES) return false;
      close = bytes.indexOf(QUOTE, close + 1);
    }
    if (close === -1 || open - inLongStrings > MAX_BODY_BYTES) return false;
    if (close - open > LONG_STRING_BYTES) inLongStrings += close - open;
    open = bytes.indexOf(QUOTE, close + 1);
  }
  return bytes.length - inLongStrings <= MAX_BODY_BYTES;
}

function isEscaped(bytes: Buffer, at: number): boolean {
  let start = at;
  while (bytes[start - 1] === BACKSLASH) start--;
  return (at - start) % 2 === 1;
}
