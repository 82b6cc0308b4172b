import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../config.js';
import { preview } from '../logger.js';
import { LightSignal } from '../signal.js';
import type { Api } from './api.js';
import { sourceOf } from './endpoint.js';
import { Breaker } from './failure/breaker.js';
import { retryDelay } from './failure/retry-delay.js';
import type { Line } from './http/line.js';
import type { Model, ModelReply, ModelRequest } from './model.js';
import { ModelError } from './model-error.js';
import { Draft } from './reply/draft.js';
import { findLapse, withFailureFedBack } from './reply/find-lapse.js';
import { truncationWarning } from './reply/truncation-warning.js';
import { Dialect, type Lessons, lessonsFor } from './request/dialect.js';
import { type EncodedRequest, encodeRequest } from './request/encode-request.js';

type ModelSettings = Pick<
  Settings,
  'MAX_RETRIES' | 'MODEL_TIMEOUT_MS' | 'TURN_TIMEOUT_MS' | 'REASONING_EFFORT'
>;

// With less time than this left, a retry would only time out.
const SHORTEST_ATTEMPT_MS = 50;

/** A provider's model, behind retries and a breaker. */
export class RemoteModel implements Model {
  readonly name: string;
  readonly #line: Line;
  readonly #api: Api;
  readonly #settings: ModelSettings;
  readonly #source: string;
  readonly #lessons: Lessons;
  readonly #breaker = new Breaker();

  constructor(line: Line, api: Api, settings: ModelSettings) {
    this.name = line.target.model;
    this.#line = line;
    this.#api = api;
    this.#settings = settings;
    this.#source = sourceOf(line.target, api.path);
    this.#lessons = lessonsFor(line.target.vendor);
  }

  isOpen(): boolean {
    return this.#breaker.isOpen;
  }

  ask(request: ModelRequest): Promise<ModelReply> {
    const { MODEL_TIMEOUT_MS, TURN_TIMEOUT_MS } = this.#settings;
    const isRushed =
      request.giveUpAt - performance.now() < Math.min(MODEL_TIMEOUT_MS / 2, TURN_TIMEOUT_MS / 4);
    return this.#breaker.run(() => this.#askUntilAnswered(request), { userId: request.userId, isRushed });
  }

  async #askUntilAnswered(original: ModelRequest): Promise<ModelReply> {
    const { signal, giveUpAt, log, emit } = original;
    const dialect = new Dialect(this.#lessons);
    const hasTime = (waitMs: number) => performance.now() + waitMs + SHORTEST_ATTEMPT_MS < giveUpAt;
    let request = original;
    let retries = 0;

    for (;;) {
      const encoded = this.#encode(request, dialect);
      const draft = new Draft(request, this.#api, this.#source);
      const mayRetry = retries < this.#settings.MAX_RETRIES;
      let waitMs: number | undefined = 0;
      try {
        const reply = await this.#send(request, encoded, draft);
        dialect.remember(this.name, log);
        if (draft.hasPhases) this.#lessons.changes.add('phases');
        const lapse = findLapse(original, reply, retries);
        if (!lapse?.retryWith || !mayRetry || !hasTime(0)) {
          const warnings = [...encoded.warnings, lapse?.warning, ...draft.warnings];
          warnings.push(truncationWarning(encoded.body, draft.usage));
          for (const warning of warnings) if (warning) emit({ type: 'warning', warning });
          return reply;
        }
        request = lapse.retryWith;
        retries++;
      } catch (error) {
        if (!(error instanceof ModelError) || signal.aborted) throw error;
        // A refusal is an answer. As a failure, it would be passed to a rung that has no such guard.
        if (error.code === 'content_filter' || draft.isRefused) {
          const { status, requestId, detail } = error;
          const fields = { model: this.name, status, providerRequestId: requestId };
          log.info("The model's provider refused", { ...fields, detail: detail && preview(detail) });
          const reply = draft.refusal();
          for (const warning of draft.warnings) emit({ type: 'warning', warning });
          return reply;
        }
        // A request reworded after a refusal is a new request, so it uses up no retry.
        const differs = () => this.#encode(request, dialect).body !== encoded.body;
        if (!hasTime(0) || !dialect.adapt(error, request.tools, differs)) {
          waitMs = retryDelay(error, retries++);
          if (waitMs === undefined || !mayRetry || !hasTime(waitMs) || this.isOpen()) throw error;
          if (error.code === 'tool_use_failed') request = withFailureFedBack(original, error);
        }
        log.debug('Asking the model again', { model: this.name, code: error.code, waitMs });
      }
      if (draft.hasEmitted) emit({ type: 'reset' });
      if (waitMs > 0)
        await sleep(waitMs, undefined, { signal: LightSignal.real(signal) }).catch(() =>
          signal.throwIfAborted(),
        );
    }
  }

  #encode(request: ModelRequest, dialect: Dialect): EncodedRequest {
    const { REASONING_EFFORT: effort } = this.#settings;
    return encodeRequest(request, this.#api, { model: this.name, source: this.#source, effort, dialect });
  }

  #send({ signal, giveUpAt, emit }: ModelRequest, { body }: EncodedRequest, draft: Draft) {
    return this.#line.exchange({
      operation: 'chat',
      path: this.#api.path,
      body,
      sink: draft,
      signal,
      giveUpAt,
      timeoutMs: this.#settings.MODEL_TIMEOUT_MS,
      onAttempt: (attempt) => emit({ type: 'attempt', attempt }),
    });
  }
}
