import type { CallFact, Lock, StoredTurn } from '../../store/store.js';
import { refused } from '../gate/call-end.js';
import type { Services } from '../services.js';
import { isPending, settle, slotsOf } from './progress.js';
import { callsOf, decodeTurn, encodeTurn, transcriptOf } from './stored-turn.js';

const MOVED_ON = refused('denied', 'The user moved on without approving this call, so it did not run.');

/**
 * Completes a turn that a new message has overtaken: calls that await approval, and those behind them, are denied, and a turn that
 * crashed gets its counts. The write also fences off a process that still believes it is running the turn.
 */
export async function closeTurn(
  stored: StoredTurn,
  locks: readonly Lock[],
  { store, monitor, settings, log }: Services,
): Promise<StoredTurn> {
  const { view, messages, continuation, window, steps } = decodeTurn(stored);
  const closing = messages.at(-1);
  if (!continuation || !closing) return stored;

  const { progress, facts } = continuation;
  const denials: CallFact[] = [];
  for (const slot of slotsOf(progress).filter(isPending)) {
    settle(slot, MOVED_ON, settings.MAX_TOOL_RESULT_CHARS);
    denials.push({ at: Date.now(), tool: slot.record.name, ran: false, errorCode: 'denied', durationMs: 0 });
  }
  const turn = encodeTurn(
    stored,
    { revision: stored.revision + 1, state: 'completed' },
    {
      view: { ...view, status: 'completed', ...callsOf(progress) },
      messages: transcriptOf(progress, closing),
      window,
      steps,
    },
  );
  await store.writeTurn({
    turn,
    locks,
    turnFact: facts?.turnFact,
    callFacts: [...(facts?.callFacts ?? []), ...denials],
  });
  for (const denial of denials) monitor?.call(denial);
  const { conversationId, turnId, state } = stored;
  log.info('Closed an unfinished turn', { conversationId, turnId, was: state, denied: denials.length });
  return turn;
}
