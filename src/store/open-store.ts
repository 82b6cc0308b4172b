import type { Logger } from '../logger.js';
import { Analytics } from './analytics/analytics.js';
import { FactQueue } from './analytics/fact-queue.js';
import { Answers } from './history/answers.js';
import { ConversationReader } from './history/conversation-reader.js';
import { Eraser } from './history/eraser.js';
import { TurnReader } from './history/turn-reader.js';
import { TurnWriter } from './history/turn-writer.js';
import { startHousekeeping } from './housekeeping.js';
import { openDatabase } from './open-database.js';
import { createProbe } from './probe.js';
import { reportOutages } from './report-outages.js';
import { ProcessLocks } from './sqlite/process-locks.js';
import type { Store } from './store.js';
import { DAY_MS } from './time.js';

export interface StoreOptions {
  /** A SQLite path, `:memory:` or a `postgres://` URL. */
  url: string;
  /** Conversations not used for this long are erased; 0 keeps them. */
  retentionDays: number;
  /** Longest a dead instance may keep a lock. */
  maxLockMs: number;
  log: Logger;
}

/** Opens and migrates the database. One that cannot be used is a `SetupError`. */
export async function openStore({ url, retentionDays, maxLockMs, log }: StoreOptions): Promise<Store> {
  const database = reportOutages(await openDatabase(url), log);
  const tickets =
    database.dialect === 'postgres'
      ? new (await import('./postgres/ticket-locks.js')).TicketLocks(database, maxLockMs)
      : undefined;
  const facts = new FactQueue(database);
  const answers = new Answers(database);
  const writer = new TurnWriter(database, answers, facts);
  const turns = new TurnReader(database);
  const conversations = new ConversationReader(database);
  const eraser = new Eraser(database, log);
  const analytics = new Analytics(database, facts);

  const stopHousekeeping = startHousekeeping(
    [
      async () => retentionDays > 0 && eraser.sweep(Date.now() - retentionDays * DAY_MS),
      () => answers.sweep(),
      () => facts.drain(),
      async () => tickets?.sweep(),
      () => eraser.scrub(),
    ],
    log,
  );
  let closing: Promise<void> | undefined;

  return {
    locks: tickets ?? new ProcessLocks(),
    writeTurn: (write) => writer.write(write),
    recordCalls: async (calls) => (calls.length > 0 ? database.transact(facts.add(calls)) : undefined),
    loadWindow: (userId, conversationId, maxTokens) => turns.loadWindow(userId, conversationId, maxTokens),
    findAnswer: (userId, key) => answers.find(userId, key),
    findTurn: (turnId) => turns.find(turnId),
    listConversations: (userId, page) => conversations.list(userId, page),
    readConversation: (userId, conversationId, page) => conversations.read(userId, conversationId, page),
    eraseConversation: (userId, conversationId) => eraser.erase(userId, conversationId),
    toolAnalytics: (period) => analytics.tools(period),
    turnAnalytics: (period) => analytics.turns(period),
    isUp: createProbe(database),
    close: () => {
      closing ??= Promise.all([stopHousekeeping(), facts.idle(), tickets?.close()]).then(() =>
        database.close(),
      );
      return closing;
    },
  };
}
