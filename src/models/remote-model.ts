import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../config.js';
import { type Logger, preview } from '../logger.js';
import type { Api } from './api.js';
import { chatApi } from './chat/chat-api.js';
import { isLocal, sourceOf } from './endpoint.js';
import { Breaker } from './failure/breaker.js';
import { retryDelay } from './failure/retry-delay.js';
import type { Line } from './http/line.js';
import type { Model, ModelReply, ModelRequest } from './model.js';
import { ModelError } from './model-error.js';
import { Pace } from './pace.js';
import { Draft } from './reply/draft.js';
import { findLapse, withFailureFedBack } from './reply/find-lapse.js';
import { truncationWarning } from './reply/truncation-warning.js';
import { Dialect, type Lessons, lessonsFor } from './request/dialect.js';
import { type EncodedRequest, encodeRequest } from './request/encode-request.js';
import { responsesApi } from './responses/responses-api.js';
import { shutdownNotice } from './shutdowns.js';

// With less time than this left, a retry would only time out.
const SHORTEST_ATTEMPT_MS = 50;

/** One of the model's two APIs, with the mark of the opaque fields that it makes. */
interface Route {
  api: Api;
  source: string;
}

/** A provider's model, behind retries and a breaker. */
export class RemoteModel implements Model {
  readonly name: string;
  readonly #line: Line;
  readonly #settings: Settings;
  readonly #chat: Route;
  readonly #responses: Route;
  readonly #lessons: Lessons;
  readonly #pace: Pace;
  readonly #breaker = new Breaker();
  /** For the log, at first use. */
  readonly #notices: string[];
  #takesTemperature = true;
  #takesStreams = true;

  constructor(line: Line, settings: Settings) {
    const { target } = line;
    this.name = target.model;
    this.#line = line;
    this.#settings = settings;
    this.#chat = { api: chatApi, source: sourceOf(target, chatApi.path) };
    this.#responses = { api: responsesApi, source: sourceOf(target, responsesApi.path) };
    this.#lessons = lessonsFor(target);
    this.#pace = new Pace(settings.MODEL_TIMEOUT_MS, isLocal(target));
    const ignoresEffort = target.vendor === 'anthropic' && settings.REASONING_EFFORT;
    this.#notices = [
      shutdownNotice(target),
      ignoresEffort && "Anthropic's OpenAI-compatible endpoint ignores REASONING_EFFORT.",
    ].filter((notice) => typeof notice === 'string');
  }

  isOpen(): boolean {
    return this.#breaker.isOpen;
  }

  ask(given: ModelRequest): Promise<ModelReply> {
    const { MODEL_TIMEOUT_MS, TURN_TIMEOUT_MS } = this.#settings;
    const request = withSettings(given, this.#settings);
    for (const notice of this.#notices.splice(0)) request.log.warn(notice, { model: this.name });
    const isRushed =
      request.giveUpAt - performance.now() < Math.min(MODEL_TIMEOUT_MS / 2, TURN_TIMEOUT_MS / 4);
    return this.#breaker.run(() => this.#askUntilAnswered(request), { userId: request.userId, isRushed });
  }

  async #askUntilAnswered(original: ModelRequest): Promise<ModelReply> {
    const { signal, giveUpAt, log, emit } = original;
    const dialect = new Dialect(this.#lessons, original);
    const hasTime = (waitMs: number) => performance.now() + waitMs + SHORTEST_ATTEMPT_MS < giveUpAt;
    let request = original;
    let retries = 0;
    let sentOn: ModelError | undefined;

    for (;;) {
      const stream = request.stream || (this.#pace.needsStream && this.#takesStreams);
      const encoded = this.#encode(request, dialect, stream);
      const { api, source } = this.#routeOf(dialect);
      const draft = new Draft(request, api, source);
      const mayRetry = retries < this.#settings.MAX_RETRIES;
      let waitMs: number | undefined = 0;
      try {
        const reply = await this.#send(request, api, encoded, draft);
        this.#learn(dialect, draft, log);
        const lapse = findLapse(original, reply, retries);
        if (!lapse?.retryWith || !mayRetry || !hasTime(0)) {
          const warnings = [...encoded.warnings, lapse?.warning, ...draft.warnings];
          warnings.push(truncationWarning(request, draft.usage));
          for (const warning of warnings) if (warning) emit({ type: 'warning', warning });
          return reply;
        }
        request = lapse.retryWith;
        retries++;
      } catch (error) {
        if (!(error instanceof ModelError) || signal.aborted) throw error;
        if (error.code === 'content_filter' && !draft.hasEmitted && dialect.files.dropEarlier()) continue;
        // A refusal is an answer. As a failure, it would be passed to a rung that has no such guard.
        if (error.code === 'content_filter' || draft.isRefused) return this.#refuse(request, draft, error);
        // A server without the API that it sent us on to does not lack the model.
        if (sentOn && error.code === 'model_not_found') throw sentOn;
        if (error.code === 'tools_unsupported') sentOn = error;
        // A request that is reworded for the server is a new request, so it uses up no retry.
        const differs = () => this.#encode(request, dialect, stream).body !== encoded.body;
        if (!hasTime(0) || !dialect.adapt(error, request.tools, differs)) {
          waitMs = retryDelay(error, retries++);
          if (waitMs === undefined || !mayRetry || !hasTime(waitMs) || this.isOpen()) throw error;
          if (error.code === 'tool_use_failed') request = withFailureFedBack(original, error);
        }
        log.debug('Asking the model again', { model: this.name, code: error.code, waitMs });
      }
      if (draft.hasEmitted) emit({ type: 'reset' });
      if (waitMs > 0) await sleep(waitMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    }
  }

  #routeOf(dialect: Dialect): Route {
    return dialect.has('responses_api') ? this.#responses : this.#chat;
  }

  #encode(request: ModelRequest, dialect: Dialect, stream: boolean): EncodedRequest {
    const { api, source } = this.#routeOf(dialect);
    const { model, extraBody } = this.#line.target;
    const effort = this.#settings.REASONING_EFFORT;
    const asked = stream === request.stream ? request : { ...request, stream };
    return encodeRequest(asked, api, { model, source, effort, extraBody, dialect });
  }

  #send({ signal, giveUpAt, emit }: ModelRequest, { path }: Api, { body }: EncodedRequest, draft: Draft) {
    return this.#line.exchange({
      operation: 'chat',
      path,
      body,
      sink: draft,
      signal,
      giveUpAt,
      timeoutMs: this.#settings.MODEL_TIMEOUT_MS,
      onAttempt: (attempt) => {
        this.#pace.note(attempt);
        emit({ type: 'attempt', attempt });
      },
    });
  }

  #learn(dialect: Dialect, draft: Draft, log: Logger): void {
    dialect.remember(this.name, log);
    if (draft.hasPhases) this.#lessons.changes.add('phases');
    if (dialect.has('no_stream')) this.#takesStreams = false;
    if (this.#takesTemperature && this.#settings.TEMPERATURE !== undefined && dialect.has('no_temperature')) {
      this.#takesTemperature = false;
      log.warn('The model does not take TEMPERATURE, so it answers without it.', { model: this.name });
    }
  }

  #refuse({ log, emit }: ModelRequest, draft: Draft, { status, requestId, detail }: ModelError): ModelReply {
    const fields = { status, providerRequestId: requestId, detail: detail && preview(detail) };
    log.info("The model's provider refused", { model: this.name, ...fields });
    const reply = draft.refusal();
    for (const warning of draft.warnings) emit({ type: 'warning', warning });
    return reply;
  }
}

/** The settings win over what the request asks for, except that a smaller token limit stands. */
function withSettings(request: ModelRequest, { TEMPERATURE, MAX_OUTPUT_TOKENS }: Settings): ModelRequest {
  if (TEMPERATURE === undefined && MAX_OUTPUT_TOKENS === undefined) return request;
  const { temperature, maxOutputTokens = MAX_OUTPUT_TOKENS } = request;
  return {
    ...request,
    temperature: TEMPERATURE ?? temperature,
    maxOutputTokens: maxOutputTokens && Math.min(maxOutputTokens, MAX_OUTPUT_TOKENS ?? maxOutputTokens),
  };
}
