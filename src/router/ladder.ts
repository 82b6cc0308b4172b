import type { Span } from '@opentelemetry/api';
import { preview } from '../logger.js';
import type { Message } from '../models/message.js';
import type { Model, ModelEvent, ModelReply, ModelRequest } from '../models/model.js';
import { ModelError } from '../models/model-error.js';
import type { Providers } from '../models/providers.js';
import type { ServedBy } from './answer.js';
import { Deadline } from './deadline.js';
import { errorFields } from './observe/error-fields.js';
import type { Ledger } from './observe/ledger.js';
import type { ModelPurpose } from './observe/trace.js';

export interface Rung {
  servedBy: ServedBy;
  model: Model;
}

export interface Served extends ModelReply {
  servedBy: ServedBy;
}

export interface Question {
  request: Omit<ModelRequest, 'signal' | 'giveUpAt' | 'log' | 'emit'>;
  signal: AbortSignal;
  /** The `performance.now()` by which the providers must be done. The local rungs need no time. */
  until: number;
  purpose: ModelPurpose;
  span?: Span;
  onEvent?(event: Extract<ModelEvent, { type: 'text' | 'reset' | 'call_ready' }>): void;
  /** Fewer messages, after a context overflow; undefined when nothing can go. */
  shrink?(): readonly Message[] | undefined;
  onFailure?(rung: Rung): void;
}

export function providerRungs({ primary, fallback }: Providers): Rung[] {
  const rungs: Rung[] = [];
  if (primary) rungs.push({ servedBy: 'primary', model: primary });
  if (fallback) rungs.push({ servedBy: 'fallback', model: fallback });
  return rungs;
}

export const isProvider = ({ servedBy }: { servedBy: ServedBy }): boolean =>
  servedBy === 'primary' || servedBy === 'fallback';

/** The time to hold back from the models, so that rules or the embedded router can still answer. */
export function reserveOf(totalMs: number): number {
  return Math.min(totalMs / 5, 2000);
}

/** Asks each rung in turn. Resolves to undefined when none answers, and rejects only on an abort. */
export async function askLadder(
  rungs: readonly Rung[],
  question: Question,
  ledger: Ledger,
): Promise<Served | undefined> {
  for (const [index, rung] of rungs.entries()) {
    question.signal.throwIfAborted();
    try {
      const sharers = rungs.slice(index).filter(isProvider).length;
      const reply = await (isProvider(rung)
        ? askProvider(rung, sharers, question, ledger)
        : askLocal(rung, question, ledger));
      return { servedBy: rung.servedBy, ...reply };
    } catch (error) {
      question.signal.throwIfAborted();
      question.onEvent?.({ type: 'reset' });
      question.onFailure?.(rung);
      reportFailure(rung, error, ledger);
    }
  }
  return undefined;
}

/** The providers that are left share the time equally, so a hanging one leaves the next its part. */
async function askProvider(
  rung: Rung,
  sharers: number,
  question: Question,
  ledger: Ledger,
): Promise<ModelReply> {
  const msLeft = question.until - performance.now();
  const deadline = new Deadline(msLeft, question.signal);
  const purpose = { rung: rung.servedBy, ...question.purpose };
  const request: ModelRequest = {
    signal: deadline.signal,
    ...question.request,
    giveUpAt: performance.now() + msLeft / sharers,
    log: ledger.log,
    emit(event) {
      if (event.type === 'attempt') ledger.noteAttempt(event.attempt, purpose, question.span);
      else if (event.type === 'warning') ledger.warn(event.warning);
      else question.onEvent?.(event);
    },
  };
  try {
    if (msLeft <= 0) throw new OutOfTime();
    return await rung.model.ask(request).catch((error) => {
      const messages = error instanceof ModelError && error.code === 'context_length' && question.shrink?.();
      if (!messages) throw error;
      ledger.warn({
        code: 'history_shortened',
        message: "Earlier text was left out to fit the model's context.",
      });
      question.onEvent?.({ type: 'reset' });
      return rung.model.ask({ ...request, messages });
    });
  } catch (error) {
    throw deadline.timedOut ? new OutOfTime() : error;
  } finally {
    deadline.clear();
  }
}

class OutOfTime extends Error {}

async function askLocal({ model, servedBy }: Rung, question: Question, ledger: Ledger): Promise<ModelReply> {
  const { request, signal, until, purpose } = question;
  const startMs = ledger.offsetOf(Date.now());
  const reply = await model.ask({ ...request, signal, giveUpAt: until, log: ledger.log, emit: () => {} });
  const durationMs = ledger.offsetOf(Date.now()) - startMs;
  ledger.noteStep({ type: 'model', model: model.name, rung: servedBy, ...purpose, startMs, durationMs });
  return reply;
}

function reportFailure({ servedBy, model }: Rung, error: unknown, ledger: Ledger): void {
  const subject = isProvider({ servedBy }) ? `The ${servedBy} model` : 'The embedded router';
  const warn = (code: string, message: string) => ledger.warn({ code, message }, { logged: true });
  if (error instanceof OutOfTime) {
    ledger.warn({
      code: 'model_timeout',
      message: `${subject} did not finish in the time that was left. TURN_TIMEOUT_MS sets that time.`,
    });
  } else if (error instanceof ModelError) {
    // Behind an open breaker lies the failure that opened it, which has been logged.
    const { code, message, advice, status, requestId, detail } =
      error.cause instanceof ModelError && error.cause.advice ? error.cause : error;
    const level = error.code === 'breaker_open' ? 'debug' : advice ? 'error' : 'warn';
    const fields = {
      model: model.name,
      code,
      status,
      providerRequestId: requestId,
      detail: detail && preview(detail),
    };
    ledger.log[level](`${subject} failed. ${advice ?? message}`, fields);
    warn(`model_${code.replace(/^model_/, '')}`, `${subject} failed. ${[message, advice].join(' ').trim()}`);
  } else {
    ledger.log.error(`${subject} failed`, errorFields(error));
    warn('model_failed', `${subject} failed.`);
  }
}
