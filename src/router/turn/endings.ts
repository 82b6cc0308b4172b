import { askUntilValid, outputWarningCode } from '../../models/structured/ask-until-valid.js';
import { valueReader } from '../../models/structured/read-output.js';
import { humanise, outline, renderOutcome } from '../../tools/render.js';
import type { Schema } from '../../tools/schema.js';
import { cutText } from '../../tools/shorten-json.js';
import type { ServedBy } from '../answer.js';
import { awaitsApproval, outcomeOf, type Slot, slotsOf } from '../history/progress.js';
import { isProvider, type Served } from '../ladder.js';
import { askForCorrection, renderResults } from './ask-model.js';
import { type Ending, said, type Turn } from './turn.js';

const MAX_ARGUMENTS_SHOWN_CHARS = 2000;

/** The model has answered. */
export async function endWithReply(turn: Turn, served: Served): Promise<Ending> {
  const { outputSchema } = turn.opened;
  if (outputSchema) return endWithOutput(turn, served, outputSchema);
  if (served.finish === 'length') {
    turn.ledger.warn({
      code: 'reply_truncated',
      message: "The reply was cut off at the model's length limit.",
    });
  }
  return endWith(turn, served);
}

async function endWithOutput(turn: Turn, first: Served, schema: Schema): Promise<Ending> {
  const result = await askUntilValid(
    async (corrections) =>
      corrections.length > 0 ? askForCorrection(turn, corrections) : isProvider(first) ? first : undefined,
    valueReader(schema),
  );
  if (result.ok) {
    const message = { ...result.reply.message, text: JSON.stringify(result.value) };
    return { ...endWith(turn, { ...result.reply, message }), output: result.value };
  }
  turn.ledger.warn({
    code: outputWarningCode(result.error.code),
    message: `There is no output. ${result.error.message}`,
  });
  return endWith(turn, result.reply ?? first);
}

/** Some call awaits approval or the caller's own result. `servedBy` is whoever chose it. */
export function endWaiting(turn: Turn, servedBy: ServedBy): Ending {
  const slots = turn.progress.rounds.at(-1)?.slots.filter((slot) => !slot.caller && !slot.held) ?? [];
  const waiting = slots.filter(awaitsApproval);
  if (waiting.length === 0) return { closing: said('I am waiting for the results.'), servedBy };

  // With no model to sum up later, what has been done so far is told now.
  const done = servedBy === 'local' ? slots.filter((slot) => !awaitsApproval(slot)) : [];
  const render = (slot: Slot) =>
    renderOutcome(slot.record.name, turn.findTool(slot.record.name)?.definition, outcomeOf(slot));
  const text = [...done.map(render), ...waiting.map(askApproval)].join('\n\n');
  return endWith(turn, { message: said(text), servedBy });
}

function askApproval({ record }: Slot): string {
  const details = outline(record.arguments).join('\n');
  const shown =
    details.length > MAX_ARGUMENTS_SHOWN_CHARS ? `${cutText(details, MAX_ARGUMENTS_SHOWN_CHARS)}…` : details;
  return `I need your approval to run "${humanise(record.name)}"${shown ? `:\n${shown}` : '.'}`;
}

/** The turn ran out of time or was cancelled. It still ends in words, with whatever results it has. */
export async function endEarly(turn: Turn): Promise<Ending> {
  const [code, message] = turn.deadline.timedOut
    ? ['turn_timeout', 'The turn ran out of time before it was finished.']
    : ['cancelled', 'The turn was cancelled before it was finished.'];
  turn.ledger.warn({ code, message });
  if (slotsOf(turn.progress).length > 0) return endWith(turn, await renderResults(turn));
  return endWith(turn, { message: said('I was stopped before I could answer.'), servedBy: 'static' });
}

function endWith(turn: Turn, { message, servedBy }: Pick<Served, 'message' | 'servedBy'>): Ending {
  const closing = message.text.trim() ? message : said('Sorry, I have no answer to that.');
  turn.text.keep(closing.text);
  return { closing, servedBy };
}
