import { errorFields } from '../../logger.js';
import type { Message } from '../../models/message.js';
import { cutText } from '../../tools/shorten-json.js';
import { newCallId } from '../../tools/tool-call.js';
import { fits } from '../chat-request.js';
import { callsOf, said } from '../history/transcript.js';
import type { Served } from '../ladder.js';
import type { Turn } from './open-turn.js';
import { conversationOf, type Question, specsOf } from './question.js';

const APOLOGY = 'Sorry, I cannot answer that right now. Please try again in a moment.';

const TOO_LONG = 'Sorry, that message is too long for me to answer right now. Please send a shorter one.';
/** Rules for text, the embedded router's and a `fixedReply`'s, can take minutes over 100,000 characters. */
const MAX_GUESSED_CHARS = 5000;

/** A guess from the start of a message could run a tool on half of what it was meant for. */
export const canBeGuessed = (text: string): boolean => fits(text, MAX_GUESSED_CHARS);

const startOf = (text: string) => (canBeGuessed(text) ? text : cutText(text, MAX_GUESSED_CHARS));

const withinReach = (message: Message): Message =>
  message.role === 'user' ? { role: 'user', text: startOf(message.text) } : message;

export const replyOf = (text: string, servedBy: Served['servedBy']): Served => ({
  message: said(text),
  finish: 'done',
  servedBy,
});

/** The rungs below the providers: the assistant's fixed reply, the embedded router, and the apology. */
export async function answerLocally(
  turn: Turn,
  question: Question,
  { mayGuess }: { mayGuess: boolean },
): Promise<Served> {
  const calls = callsOf(question.transcript);
  const render = () => askEmbedded(turn, { ...question, toolChoice: 'none' });
  const fixed = fixedReplyOf(turn, question);
  if (fixed) {
    // A side effect that has run is never left untold.
    const hasActed = calls.some(
      ({ ran, record }) => ran && !turn.tools.find(record.name)?.definition.readOnly,
    );
    return hasActed
      ? replyOf(`${(await render()).message.text}\n\n${fixed.message.text}`, fixed.servedBy)
      : fixed;
  }
  if (mayGuess && canBeGuessed(turn.message)) return askEmbedded(turn, question);
  return calls.length > 0 ? render() : replyOf(mayGuess ? TOO_LONG : APOLOGY, 'static');
}

/** The assistant's own words for a message that must not be routed on a guess. If they fail, nothing is guessed. */
export function fixedReplyOf(turn: Turn, question: Question): Served | undefined {
  const { services, ledger } = turn.scope;
  const { assistant } = services;
  if (!assistant.fixedReply) return undefined;
  const texts = conversationOf(turn, question).flatMap((message) =>
    message.role === 'user' ? startOf(message.text) : [],
  );
  try {
    const text: unknown = assistant.fixedReply({
      message: startOf(turn.message),
      earlier: texts.slice(0, -1),
    });
    if (!text) return undefined;
    if (typeof text === 'string') return replyOf(text, 'local');
    throw new TypeError('fixedReply must return a string or undefined');
  } catch (error) {
    ledger.log.error("The assistant's fixedReply failed", errorFields(error));
    return replyOf(APOLOGY, 'static');
  }
}

/** The embedded router's calls, if each is at least as likely as `threshold`. It is built on first use. */
export async function predict(turn: Turn, question: Question, threshold: number): Promise<Served> {
  const { catalogue, locked } = turn.tools;
  const { calls, reply } = await catalogue.embedded.predict(
    {
      messages: conversationOf(turn, question).map(withinReach),
      toolChoice: question.toolChoice,
      timeZone: turn.request.timeZone,
      accessTo: (tool) =>
        question.tools.includes(tool) ? 'allowed' : locked.includes(tool) ? 'locked' : 'hidden',
    },
    threshold,
  );
  const made = calls.map((call) => ({
    id: newCallId(),
    name: call.name,
    arguments: JSON.stringify(call.arguments),
  }));
  return { message: { role: 'assistant', text: reply, calls: made }, finish: 'done', servedBy: 'local' };
}

async function askEmbedded(turn: Turn, question: Question): Promise<Served> {
  const { ledger } = turn.scope;
  const { round, toolChoice } = question;
  const startMs = ledger.offsetOf(Date.now());
  try {
    const served = await predict(turn, question, 0);
    const offered = toolChoice === 'none' ? [] : specsOf(question).map(({ name }) => name);
    const durationMs = ledger.offsetOf(Date.now()) - startMs;
    ledger.noteStep({ type: 'model', model: 'embedded', rung: 'local', round, offered, startMs, durationMs });
    return served;
  } catch (error) {
    ledger.log.error('The embedded router failed', errorFields(error));
    ledger.warn({ code: 'model_failed', message: 'The embedded router failed.' }, { logged: true });
    return replyOf(APOLOGY, 'static');
  }
}
