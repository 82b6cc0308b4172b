import { parseSettings } from '../config.js';
import { LOCAL_USER } from '../tools/tool.js';
import type { Answer } from './answer.js';
import type { ChatOptions, ChatRequest } from './chat-request.js';
import { Engine, type RouterOptions } from './engine.js';

export interface Router {
  /** Optional to await. Rejects with a `SetupError` when the database cannot be opened. */
  readonly ready: Promise<void>;
  /** Takes the body of `POST /chat` and gives its answer. A refusal is a `RequestError`. */
  chat(request: ChatRequest, options?: ChatOptions): Promise<Answer>;
  /** Lets running turns finish, then closes the database and every connection. */
  close(): Promise<void>;
}

/** Turns without HTTP. Throws a `SetupError` for a bad setting or tool. */
export function createRouter(options: RouterOptions): Router {
  const engine = new Engine({ ...options, settings: parseSettings(options.settings) });
  return {
    get ready() {
      return engine.services.then(() => {});
    },
    chat: (request, { user = LOCAL_USER, signal, idempotencyKey, onEvent } = {}) =>
      engine.chat(request, { user, signal, idempotencyKey, onEvent }),
    close: () => engine.close(),
  };
}
