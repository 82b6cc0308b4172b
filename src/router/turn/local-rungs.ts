import type { Model, ModelReply } from '../../models/model.js';
import { slotsOf } from '../history/progress.js';
import { providerRungs, type Rung } from '../ladder.js';
import { said, type Turn } from './turn.js';

/** The ladder below the providers: the embedded router, as far as the owner lets it guess. */
export function localRungs(turn: Turn): Rung[] {
  const { services, opened, user } = turn;
  const mayGuess =
    services.settings.LOCAL_FALLBACK === 'on' ||
    turn.fastPath === 'taken' ||
    providerRungs(services.providers).length === 0;
  const hasResults = slotsOf(turn.progress).length > 0;

  // The embedded router is built only when it is asked, and a failure to build it is a failed rung.
  const ask: Model['ask'] = async (request): Promise<ModelReply> => {
    const fixed = fixedReplyOf(turn);
    if (fixed !== undefined) return { message: said(fixed), finish: 'done' };
    const embedded = opened.catalogue.embedded.modelFor(user);
    return embedded.ask(mayGuess ? request : { ...request, toolChoice: 'none' });
  };
  const hasAnswer = mayGuess || hasResults || services.assistant.fixedReply;
  return hasAnswer ? [{ servedBy: 'local', model: { name: 'embedded', ask } }] : [];
}

/** The assistant's own words for a message that must not be routed on a guess. */
export function fixedReplyOf(turn: Turn): string | undefined {
  const { assistant } = turn.services;
  if (!assistant.fixedReply) return undefined;
  const texts = turn.messages().flatMap((message) => (message.role === 'user' ? message.text : []));
  return assistant.fixedReply({ message: turn.opened.message, earlier: texts.slice(0, -1) }) || undefined;
}
