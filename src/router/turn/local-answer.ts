import type { Model } from '../../models/model.js';
import { mayRun } from '../../tools/registry.js';
import { newCallId } from '../../tools/tool-call.js';
import { slotsOf } from '../history/progress.js';
import { askLadder, providerRungs, type Question, type Served } from '../ladder.js';
import { errorFields } from '../observe/error-fields.js';
import { said, type Turn } from './turn.js';

const APOLOGY = 'Sorry, I cannot answer that right now. Please try again in a moment.';

const reply = (text: string, servedBy: Served['servedBy']): Served => ({
  message: said(text),
  finish: 'done',
  servedBy,
});

/** The ladder below the providers: the embedded router, as far as the owner lets it guess, and the apology. */
export async function answerLocally(turn: Turn, question: Question): Promise<Served> {
  const { settings, providers } = turn.services;
  const slots = slotsOf(turn.progress);
  const render = () =>
    askEmbedded(turn, { ...question, request: { ...question.request, toolChoice: 'none' } });

  const fixed = fixedReplyOf(turn);
  if (fixed) {
    // A side effect that has run is never left untold.
    const hasActed = slots.some(({ ran, record }) => ran && !turn.findTool(record.name)?.definition.readOnly);
    return hasActed
      ? reply(`${(await render()).message.text}\n\n${fixed.message.text}`, fixed.servedBy)
      : fixed;
  }
  const mayGuess =
    settings.LOCAL_FALLBACK === 'on' || turn.fastPath === 'taken' || providerRungs(providers).length === 0;
  if (mayGuess) return askEmbedded(turn, question);
  return slots.length > 0 ? render() : reply(APOLOGY, 'static');
}

/** The assistant's own words for a message that must not be routed on a guess. If they fail, nothing is guessed. */
export function fixedReplyOf(turn: Turn): Served | undefined {
  const { assistant } = turn.services;
  if (!assistant.fixedReply) return undefined;
  const texts = turn.messages().flatMap((message) => (message.role === 'user' ? message.text : []));
  try {
    const text: unknown = assistant.fixedReply({ message: turn.opened.message, earlier: texts.slice(0, -1) });
    if (!text) return undefined;
    if (typeof text === 'string') return reply(text, 'local');
    throw new TypeError('fixedReply must return a string or undefined');
  } catch (error) {
    turn.ledger.log.error("The assistant's fixedReply failed", errorFields(error));
    return reply(APOLOGY, 'static');
  }
}

async function askEmbedded(
  { opened: { catalogue }, user, ledger }: Turn,
  question: Question,
): Promise<Served> {
  // The embedded router is built only when it is asked, and a failure to build it is a failed rung.
  const ask: Model['ask'] = async ({ messages, toolChoice }) => {
    const predicted = await catalogue.embedded.predict(
      { messages, toolChoice, accessTo: (tool) => (mayRun(user, tool) ? 'allowed' : 'locked') },
      0,
    );
    const calls = predicted.calls.map((call) => ({
      id: newCallId(),
      name: call.name,
      arguments: JSON.stringify(call.arguments),
    }));
    return { message: { role: 'assistant', text: predicted.reply, calls }, finish: 'done' };
  };
  const served = await askLadder([{ servedBy: 'local', model: { name: 'embedded', ask } }], question, ledger);
  return served ?? reply(APOLOGY, 'static');
}
