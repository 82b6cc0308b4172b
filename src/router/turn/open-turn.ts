import { RequestError } from '../../errors.js';
import type { ConversationWindow, Lock, Store } from '../../store/store.js';
import { cutText } from '../../tools/shorten-json.js';
import type { User } from '../../tools/tool.js';
import type { Catalogue } from '../catalogue.js';
import type { CallerContext, ChatRequest } from '../chat-request.js';
import { closeTurn } from '../history/close-turn.js';
import { conversationNotFound } from '../history/conversations.js';
import { awaitsCaller, isPending, type Progress, slotsOf } from '../history/progress.js';
import { decodeTurn, pastTurnsOf, type TurnContents, windowStartOf } from '../history/stored-turn.js';
import { HistoryWindow, type PastTurn, splitIntoTurns } from '../history/window.js';
import { newId } from '../new-id.js';
import type { Services } from '../services.js';
import { checkToolChoice } from './offer.js';
import { SEARCH_TOOL } from './search-tool.js';
import type { OpenedTurn } from './turn.js';

// For a window whose start is not on record. Stored sizes overstate a turn that will be shortened,
// and one whose reasoning release 0.1.0 counted as text.
const READ_AHEAD = 8;

export interface TurnRequest {
  request: ChatRequest;
  user: User;
  /** The request's own, or a fresh one. */
  conversationId: string;
  caller?: CallerContext;
  locks: readonly Lock[];
}

/** Loads what a turn needs. */
export async function openTurn(asked: TurnRequest, services: Services): Promise<OpenedTurn> {
  const { request, user, conversationId, caller } = asked;
  const { store } = services;
  const maxTokens = services.settings.MAX_HISTORY_TOKENS;
  const catalogue = services.tools.current();
  checkToolChoice(request.toolChoice, { catalogue, user, callerTools: caller?.tools ?? [] });

  const continues = request.conversationId != null;
  const stored = continues
    ? await store.loadWindow(user.id, conversationId, maxTokens * READ_AHEAD, (last) =>
        windowStartOf(last, maxTokens),
      )
    : undefined;
  if (continues && !stored) throw conversationNotFound();

  const resumed = stored && request.message === undefined ? resume(stored, asked) : undefined;
  if (resumed?.earlier && stored?.unclaimed) await checkOwnTools(resumed.earlier, catalogue, store);
  // Compiled before anything is closed, so that a bad schema changes nothing.
  const { responseSchema } = resumed?.request ?? request;
  const outputSchema = responseSchema && (await services.compileClientSchema(responseSchema));
  const { past, ...turn } = resumed ?? (await begin(stored, asked, services));
  const held = caller && splitIntoTurns(caller.history);
  const window = new HistoryWindow(held ?? past, held ? held.length + 1 : turn.identity.position, maxTokens);
  return { outputSchema, catalogue, window, ...turn };
}

type Start = Omit<OpenedTurn, 'outputSchema' | 'catalogue' | 'window'> & { past: PastTurn[] };

async function begin(
  stored: ConversationWindow | undefined,
  asked: TurnRequest,
  services: Services,
): Promise<Start> {
  const { request, user, conversationId, caller } = asked;
  const message = request.message ?? '';
  const last =
    stored &&
    (stored.last.state === 'completed' ? stored.last : await closeTurn(stored.last, asked.locks, services));
  const position = (last?.position ?? 0) + 1;
  return {
    identity: { turnId: newId(), conversationId, userId: user.id, position, createdAt: Date.now() },
    revision: 0,
    message,
    request,
    progress: {
      opening: [{ role: 'user', text: message.toWellFormed() }, ...(caller?.progress ?? [])],
      rounds: [],
    },
    past: stored && last ? pastTurnsOf([...stored.earlier, last], position) : [],
  };
}

function resume({ last, earlier: before }: ConversationWindow, { request, caller }: TurnRequest): Start {
  const earlier = decodeTurn(last);
  if (last.state !== 'waiting' || !earlier.continuation) {
    throw new RequestError('no_pending_approval', 'No call in this conversation awaits approval.');
  }
  const { progress, responseSchema, parallelToolCalls } = earlier.continuation;
  checkAnswers(progress, request, caller);
  const { turnId, conversationId, userId, position, createdAt } = last;
  return {
    identity: { turnId, conversationId, userId, position, createdAt },
    revision: last.revision + 1,
    message: earlier.view.message,
    request: { responseSchema, parallelToolCalls, ...request },
    progress,
    earlier,
    past: pastTurnsOf(before, position),
  };
}

/**
 * Release 0.1.0 did not record a conversation's assistant, but the tools that it offered tell of one. An
 * assistant that is alone in its database may have dropped some since.
 */
async function checkOwnTools({ steps }: TurnContents, { registry }: Catalogue, store: Store): Promise<void> {
  const offered = new Set(steps.flatMap((step) => (step.type === 'model' && step.offered) || []));
  const unknown = [...offered].filter((name) => !registry.has(name) && !name.startsWith(SEARCH_TOOL)).length;
  if (unknown > offered.size / 2 || (unknown > 0 && (await store.isShared()))) {
    throw new RequestError(
      'no_pending_approval',
      'The waiting call belongs to an assistant with other tools. Ask again.',
    );
  }
}

function checkAnswers(
  progress: Progress,
  { approvals = [] }: ChatRequest,
  caller: CallerContext | undefined,
): void {
  const waiting = (test: typeof isPending) => (id: string) =>
    slotsOf(progress).some((slot) => slot.record.id === id && test(slot));
  const stray =
    approvals.map(({ toolCallId }) => toolCallId).find((id) => !waiting(isPending)(id)) ??
    caller?.results?.map(({ callId }) => callId).find((id) => !waiting(awaitsCaller)(id));
  if (stray !== undefined) {
    throw new RequestError(
      'no_pending_approval',
      `The call ${JSON.stringify(cutText(stray, 100))} does not await approval.`,
    );
  }
}
