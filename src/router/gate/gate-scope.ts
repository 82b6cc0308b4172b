import type { Model } from '../../models/model.js';
import type { RegisteredTool } from '../../tools/registry.js';
import type { User } from '../../tools/tool.js';
import type { Ledger } from '../observe/ledger.js';
import type { Services } from '../services.js';
import type { Rehearsal } from './rehearsal.js';

/** The request that a tool call belongs to: a turn, or one direct call. */
export interface GateScope {
  services: Services;
  user: User;
  conversationId?: string;
  rehearsal?: Rehearsal;
  ledger: Ledger;
  /** The `performance.now()` after which no model is asked. */
  modelsUntil: number;
  /** Models that have failed this request, and are not waited for again. */
  failedModels: ReadonlySet<Model>;
  findTool(name: string): RegisteredTool | undefined;
  /** What a caller of an unknown tool is told to choose from. */
  toolNames(): readonly string[];
}
