import { NOT_SEEN, notSeenWarning } from '../../models/request/file-filter.js';
import { isProvider } from '../ladder.js';
import type { Turn } from '../turn/open-turn.js';
import type { Feature } from '../turn/question.js';

/** Warns when a message's files are answered by no model. A model that goes without one warns of that itself. */
export function filesNotSeen({ files, earlier, scope }: Turn): Feature | undefined {
  if (files.own.length === 0 || earlier) return undefined;
  return {
    afterModel({ round }, served) {
      if (round === 1 && !isProvider(served)) scope.ledger.warn(notSeenWarning(files.own));
    },
  };
}

/** What the reply must end with, since a model may well describe a file that it was not sent. */
export function notSeenNotice({ files, outputSchema, scope }: Turn): string {
  if (files.own.length === 0 || outputSchema) return '';
  return scope.ledger.warnings.flatMap(({ code, message }) => (code === NOT_SEEN ? message : [])).join(' ');
}
