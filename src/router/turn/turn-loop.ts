import { RequestError } from '../../errors.js';
import { preview } from '../../logger.js';
import { Superseded } from '../../store/store.js';
import type { EngineAnswer } from '../answer.js';
import { isWaiting } from '../history/progress.js';
import { describeAnswer, endSpan, withinSpan } from '../observe/spans.js';
import { askModel, logDecision } from './ask-model.js';
import { CallRunner } from './call-runner.js';
import { endEarly, endWaiting, endWithReply } from './endings.js';
import { shadowFastPath, takeFastPath } from './fast-path.js';
import { type Claim, Journal } from './journal.js';
import type { Ending, Turn } from './turn.js';

/** Runs an opened turn to its commit. The answer, and the last event, come only after that. */
export async function runTurn(turn: Turn, claim: Claim): Promise<EngineAnswer> {
  const { conversationId, turnId } = turn.opened.identity;
  const { span } = turn.ledger;
  const journal = new Journal(turn, claim);
  const calls = new CallRunner(turn, journal);
  turn.emit({ type: 'turn_started', data: { conversationId, turnId } });
  try {
    const ending = await withinSpan(span, () => loop(turn, calls))
      .catch((error) => {
        if (error instanceof RequestError || !turn.deadline.signal.aborted) throw error;
        return endEarly(turn);
      })
      .finally(() => calls.drain());
    const answer = await journal.commit(ending);
    report(turn, answer);
    return answer;
  } catch (error) {
    if (error instanceof Superseded)
      turn.ledger.log.warn('The turn was stopped: another request took it over');
    endSpan(span, error instanceof RequestError ? error.code : 'internal_error');
    throw error;
  } finally {
    turn.deadline.clear();
  }
}

/** Ask a model, run its calls, record, and go round until it replies or a call must wait. */
async function loop(turn: Turn, calls: CallRunner): Promise<Ending> {
  const { earlier, outputSchema } = turn.opened;
  let servedBy = earlier?.view.servedBy ?? 'local';
  if (earlier) await calls.resume();

  while (!isWaiting(turn.progress)) {
    // Past MAX_TOOL_ROUNDS the model is offered no tools, so the loop ends.
    const served = (await takeFastPath(turn)) ?? (await askModel(turn, calls));
    logDecision(turn, served);
    await shadowFastPath(turn, served);
    if (served.message.calls.length === 0) return endWithReply(turn, served);

    servedBy = served.servedBy;
    if (!outputSchema) turn.text.keep(served.message.text);
    await calls.runRound(served);
  }
  return endWaiting(turn, servedBy);
}

function report(turn: Turn, answer: EngineAnswer): void {
  const { log, span } = turn.ledger;
  const { status, servedBy, degraded, usage, durationMs } = answer;
  const message = preview(turn.opened.message);
  log.info('Turn finished', {
    userId: turn.user.id,
    userMessage: message,
    status,
    servedBy,
    degraded,
    ...usage,
    durationMs,
  });
  describeAnswer(span, answer);
  endSpan(span);
  turn.emit({ type: 'turn_finished', data: answer });
}
