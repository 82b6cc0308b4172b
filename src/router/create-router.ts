import { parseSettings } from '../config.js';
import { LOCAL_USER } from '../tools/tool.js';
import type { Answer } from './answer.js';
import type { ChatOptions, ChatRequest } from './chat-request.js';
import { Engine, ROUTER_OPTIONS, type RouterOptions } from './engine.js';
import { misspeltSettings, unknownOptions } from './setup-warnings.js';

export interface Router {
  /** Optional to await. Rejects with a `SetupError` when the database cannot be opened. */
  readonly ready: Promise<void>;
  /** Takes the body of `POST /chat` and gives its answer. A refusal is a `RequestError`. */
  chat(request: ChatRequest, options?: ChatOptions): Promise<Answer>;
  /** Lets running turns finish, then closes the database and every connection. */
  close(): Promise<void>;
}

const CHAT_OPTIONS: Record<keyof ChatOptions, true> = {
  user: true,
  signal: true,
  idempotencyKey: true,
  onEvent: true,
};

/** Turns without HTTP. Throws a `SetupError` for a bad setting or tool. */
export function createRouter(options: RouterOptions): Router {
  const warnings = [
    ...unknownOptions(options, ROUTER_OPTIONS, 'createRouter'),
    ...misspeltSettings(options.settings),
  ];
  const engine = new Engine({ ...options, settings: parseSettings(options.settings), warnings });
  const warned = new Set<string>();
  return {
    get ready() {
      return engine.services.then(() => {});
    },
    chat(request, { user = LOCAL_USER, signal, idempotencyKey, onEvent, ...others } = {}) {
      for (const warning of unknownOptions(others, CHAT_OPTIONS, 'chat')) {
        if (!warned.has(warning)) engine.log.warn(warning);
        warned.add(warning);
      }
      return engine.chat(request, { user, signal, idempotencyKey, onEvent });
    },
    close: () => engine.close(),
  };
}
