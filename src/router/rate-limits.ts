import type { Redis } from 'ioredis';
import {
  type RateLimiterAbstract,
  RateLimiterMemory,
  RateLimiterRedis,
  RateLimiterRes,
} from 'rate-limiter-flexible';
import { messageOf } from '../errors.js';
import type { Logger } from '../logger.js';

export interface Limit {
  calls: number;
  perSeconds: number;
}

const REDIS_TIMEOUT_MS = 250;
const REDIS_CONNECT_MS = 1000;

/** Counters by name and key: shared through Redis when it is set and up, else this instance's own. */
export class RateLimits {
  readonly #limiters = new Map<string, { own: RateLimiterAbstract; shared?: RateLimiterAbstract }>();
  readonly #redis: Redis | undefined;

  constructor(redis?: Redis) {
    this.#redis = redis;
  }

  static async open(redisUrl: string | undefined, log: Logger): Promise<RateLimits> {
    return new RateLimits(redisUrl ? await connectRedis(redisUrl, log) : undefined);
  }

  /** Counts one use. Resolves to the seconds to wait when it is over the limit, else to 0. */
  async take(name: string, key: string, limit: Limit): Promise<number> {
    if (limit.calls === 0) return 0;
    const { own, shared } = this.#limiter(name, limit);
    // The instance counts too, so that losing Redis does not hand everyone a fresh allowance.
    const ownWait = await own.consume(key).then(() => 0, secondsToWait);
    if (!shared) return ownWait;
    return shared.consume(key).then(
      () => 0,
      (refusal) => (refusal instanceof RateLimiterRes ? secondsToWait(refusal) : ownWait),
    );
  }

  /** Like `take`, without counting: the seconds until the key has a use left. */
  async peek(name: string, key: string, limit: Limit): Promise<number> {
    const { own, shared } = this.#limiter(name, limit);
    const state = await (shared ?? own).get(key).catch(() => own.get(key));
    return state && state.consumedPoints >= limit.calls ? secondsToWait(state) : 0;
  }

  /** Undefined when Redis is not configured. */
  async isRedisUp(): Promise<boolean | undefined> {
    return this.#redis?.ping().then(
      () => true,
      () => false,
    );
  }

  close(): void {
    this.#redis?.disconnect();
  }

  #limiter(name: string, { calls, perSeconds }: Limit) {
    let limiter = this.#limiters.get(name);
    if (!limiter) {
      const options = { points: calls, duration: perSeconds, keyPrefix: `tool-router:${name}` };
      const storeClient = this.#redis;
      limiter = {
        own: new RateLimiterMemory(options),
        shared: storeClient && new RateLimiterRedis({ ...options, storeClient, rejectIfRedisNotReady: true }),
      };
      this.#limiters.set(name, limiter);
    }
    return limiter;
  }
}

function secondsToWait({ msBeforeNext }: RateLimiterRes): number {
  return Math.max(1, Math.ceil(msBeforeNext / 1000));
}

async function connectRedis(url: string, log: Logger): Promise<Redis> {
  const { Redis } = await import('ioredis');
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: REDIS_TIMEOUT_MS,
    connectTimeout: REDIS_CONNECT_MS,
    // Drops a connection that has gone silent, so that requests stop waiting on it.
    socketTimeout: REDIS_CONNECT_MS,
    retryStrategy: (attempt) => Math.min(attempt * 100, REDIS_CONNECT_MS),
  });
  let reportedDown = false;
  redis.on('error', (error) => {
    if (!reportedDown)
      log.warn('Redis is down: limits count on this instance alone', { cause: messageOf(error) });
    reportedDown = true;
  });
  redis.on('ready', () => {
    if (reportedDown) log.info('Redis is back: limits are shared again');
    reportedDown = false;
  });
  // A failure is logged above, and the client goes on trying.
  await redis.connect().catch(() => {});
  return redis;
}
