import type { Settings } from '../config.js';
import type { Logger } from '../logger.js';
import type { Providers } from '../models/providers.js';
import type { Store } from '../store/store.js';
import type { Schema } from '../tools/schema.js';
import type { JsonSchema } from '../tools/schema-types.js';
import type { Assistant } from '../tools/tool.js';
import type { TurnEvent } from './answer.js';
import type { Monitor } from './observe/ledger.js';
import type { RateLimits } from './rate-limits.js';
import type { ToolSet } from './tool-set.js';

/** Hears every turn's events. What it throws is logged and harms no turn. */
export type TurnListener = (
  event: TurnEvent,
  turn: { conversationId: string; turnId: string; userId: string },
) => void;

/** The long-lived parts that every request draws on. */
export interface Services {
  assistant: Assistant;
  settings: Settings;
  log: Logger;
  providers: Providers;
  tools: ToolSet;
  store: Store;
  limits: RateLimits;
  compileClientSchema(source: JsonSchema): Promise<Schema>;
  monitor?: Monitor;
  onEvent?: TurnListener;
}
