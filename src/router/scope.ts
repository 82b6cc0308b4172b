import { RequestError } from '../errors.js';
import { withFields } from '../logger.js';
import type { User } from '../tools/tool.js';
import { Deadline, NEVER } from './deadline.js';
import type { TurnIdentity } from './history/stored-turn.js';
import { Ladder } from './ladder.js';
import { Ledger } from './observe/ledger.js';
import { endSpan, startTurnSpan } from './observe/spans.js';
import type { Services } from './services.js';

/** Tries a turn's routing without its consequences: no side effect, no wait for approval, no tool rate limit. */
export interface Rehearsal {
  /** Hears of each call that passed the gate. `args` are as its handler takes them, with defaults. */
  onAdmitted(callId: string, args: unknown): void;
  /** Names of tools that do not run although they are `readOnly`. */
  skipped: ReadonlySet<string>;
}

export interface ScopeOptions {
  user: User;
  signal?: AbortSignal;
  requestId?: string;
  /** For evals, never for a remote caller. */
  rehearsal?: Rehearsal;
}

/** What lives as long as one request: a turn, or one call outside a turn. */
export interface Scope {
  readonly services: Services;
  readonly user: User;
  readonly conversationId: string | undefined;
  readonly rehearsal: Rehearsal | undefined;
  readonly deadline: Deadline;
  readonly ledger: Ledger;
  readonly ladder: Ladder;
}

/** Outside a `turn` there is no span, and only the tool's own time limit. */
export async function withScope<Value>(
  { services, options, turn }: { services: Services; options: ScopeOptions; turn?: TurnIdentity },
  work: (scope: Scope) => Promise<Value>,
): Promise<Value> {
  const { settings, assistant, providers, monitor, budget } = services;
  const { user, requestId, rehearsal } = options;
  // Here a repeat has had its stored answer, the turns ahead have been charged, and nothing has been changed.
  if (budget) await budget.check(user.id);
  const conversationId = turn?.conversationId;
  const span = turn && startTurnSpan(assistant.name, turn.conversationId, turn.turnId);
  const log = withFields(
    services.log,
    turn ? { requestId, conversationId, turnId: turn.turnId } : { requestId },
  );
  const charge = budget?.charge.bind(budget, user.id);
  const ledger = new Ledger({ log, origin: turn?.createdAt ?? Date.now(), span, monitor, charge });
  const deadline = new Deadline(turn ? settings.TURN_TIMEOUT_MS : NEVER, options.signal);
  const ladder = new Ladder(providers, ledger, deadline);
  let failure: string | undefined;
  try {
    return await work({ services, user, conversationId, rehearsal, deadline, ledger, ladder });
  } catch (error) {
    failure = error instanceof RequestError ? error.code : 'internal_error';
    throw error;
  } finally {
    ladder.close();
    deadline.clear();
    if (span) endSpan(span, failure);
    if (ledger.pending) await ledger.pending;
  }
}
