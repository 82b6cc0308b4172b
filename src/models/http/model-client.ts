import { messageOf } from '../../errors.js';
import { providerName, type Target } from '../endpoint.js';
import { failureOf, ReportedFailure } from '../failure/failure-of.js';
import type { Price } from '../find-price.js';
import type { ModelAttempt } from '../model.js';
import type { TokenCounts } from '../reply/wire-values.js';
import { BodyReader, type ReplySink } from './body-reader.js';
import type { Post } from './sdk-client.js';
import type { Incoming } from './transport.js';
import { type TimeLimits, Watchdog } from './watchdog.js';

export interface Connection {
  post: Post;
  price: Price;
}

export interface Exchange<Result> extends TimeLimits {
  operation: ModelAttempt['operation'];
  path: string;
  body: string;
  /** The `service_tier` that the body asks for. */
  serviceTier?: unknown;
  sink: ReplySink & {
    usage?: TokenCounts;
    finishReason?: string;
    /** Called once the reply has been read. */
    result(): Result;
  };
  /** For when the reply brings no token counts. */
  estimateUsage?(): TokenCounts;
  onAttempt?(attempt: ModelAttempt): void;
}

/** Sends a request to one model, reads its reply in time, and accounts for it. */
export class ModelClient {
  readonly target: Target;
  readonly #connect: () => Promise<Connection>;
  #connection: Connection | undefined;

  constructor(target: Target, connect: () => Promise<Connection>) {
    this.target = target;
    this.#connect = connect;
  }

  /** One HTTP request. Rejects with a `ModelError`, or with the signal's reason. */
  async exchange<Result>(exchange: Exchange<Result>): Promise<Result> {
    const { sink, signal } = exchange;
    signal.throwIfAborted();
    const watchdog = new Watchdog(exchange);
    const startedAt = Date.now();
    let incoming: Incoming | undefined;
    let failure: ModelAttempt['error'];

    const transfer = async () => {
      this.#connection ??= await this.#connect();
      watchdog.start();
      incoming = await this.#connection.post(exchange.path, exchange.body, watchdog.onCancel);
      await readBody(incoming, sink, watchdog);
    };
    try {
      await watchdog.watch(transfer()).catch((error) => {
        // Once the model has said why it stopped, a lost connection costs only the token counts.
        const lost = !(error instanceof ReportedFailure) || error.code === 'timeout';
        if (signal.aborted || !lost || !sink.finishReason) throw error;
      });
      return sink.result();
    } catch (thrown) {
      if (signal.aborted) {
        failure = { code: 'aborted', passing: true };
        throw signal.reason;
      }
      const error = failureOf(asReported(thrown), this.target, incoming);
      failure = {
        code: error.code,
        status: error.status,
        requestId: error.requestId,
        passing: error.retryable,
      };
      throw error;
    } finally {
      exchange.onAttempt?.(this.#attemptOf(exchange, startedAt, failure));
    }
  }

  #attemptOf(
    { operation, sink, serviceTier, estimateUsage }: Exchange<unknown>,
    startedAt: number,
    error: ModelAttempt['error'],
  ) {
    const { usage, finishReason } = sink;
    const unreported = error ? 0 : null;
    const guess = usage ? undefined : estimateUsage?.();
    // A request that failed before any output is taken to be free, unless it was we who hung up.
    const isBilled = guess && (!error || error.code === 'aborted' || guess.outputTokens > 0);
    return {
      operation,
      provider: providerName(this.target),
      model: this.target.model,
      startedAt,
      durationMs: Math.max(0, Date.now() - startedAt),
      inputTokens: usage?.inputTokens ?? 0,
      outputTokens: usage?.outputTokens ?? 0,
      cachedTokens: usage?.cachedTokens ?? 0,
      costUsd: usage ? (usage.billedUsd ?? this.#connection?.price(usage, serviceTier) ?? null) : unreported,
      estimatedUsd: isBilled ? this.#connection?.price(guess, serviceTier) : undefined,
      finishReason,
      error,
    } satisfies ModelAttempt;
  }
}

async function readBody(incoming: Incoming, sink: ReplySink, watchdog: Watchdog): Promise<void> {
  const reader = new BodyReader(incoming, sink);
  for await (const chunk of incoming.body) {
    if (watchdog.hasStopped) return;
    // What follows a whole reply is drained unread, so that the connection can be used again.
    if (sink.ended) continue;
    const delivered = reader.push(chunk);
    if (sink.ended) watchdog.release();
    else if (reader.isStream || delivered) watchdog.heard(delivered);
  }
  if (!sink.ended && !watchdog.hasStopped) reader.end();
}

function asReported(thrown: unknown): ReportedFailure {
  if (thrown instanceof ReportedFailure) return thrown;
  return new ReportedFailure(messageOf((thrown instanceof Error && thrown.cause) || thrown), 'network');
}
