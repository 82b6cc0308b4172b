import { LRUCache } from 'lru-cache';
import { toJsonValue } from '../../tools/to-json-value.js';
import { digest, fingerprintOf } from '../ids.js';

const MAX_ENTRIES = 10_000;
const MAX_TOTAL_CHARS = 16_000_000;
const MAX_ENTRY_CHARS = 1_000_000;
const LONGEST_TIMER_MS = 2 ** 31 - 2;

/** The results of tools that have `cache`, in this instance's memory. */
export class ResultCache {
  #results: LRUCache<string, { result: unknown }> | undefined;
  /** Each user's keys hold a number that is never used again once it is forgotten. */
  #generations: LRUCache<string, number> | undefined;
  #lastGeneration = 0;

  /** Undefined when `parts` cannot be compared. Take it before the tool runs, so that a later `forget` holds. */
  keyOf(userId: string, parts: unknown[]): string | undefined {
    this.#generations ??= new LRUCache({ max: MAX_ENTRIES, memoMethod: () => ++this.#lastGeneration });
    const fingerprint = fingerprintOf(parts);
    return fingerprint ? digest(this.#generations.memo(userId), fingerprint) : undefined;
  }

  get(key: string): { result: unknown } | undefined {
    const found = this.#results?.get(key);
    return found && { result: copyOf(found.result) };
  }

  set(key: string, result: unknown, seconds: number): void {
    this.#results ??= new LRUCache({
      max: MAX_ENTRIES,
      maxSize: MAX_TOTAL_CHARS,
      maxEntrySize: MAX_ENTRY_CHARS,
      ttlAutopurge: true,
    });
    let isWhole = true;
    const lose = () => {
      isWhole = false;
    };
    const text = JSON.stringify(toJsonValue(result, { onError: lose, onUnshowable: lose }));
    // In JSON a buffer shows only its length.
    const size = [...text.matchAll(/"\[(\d+) bytes\]"/g)].reduce(
      (sum, [, bytes]) => sum + Number(bytes),
      text.length,
    );
    const ttl = Math.min(Math.ceil(seconds * 1000), LONGEST_TIMER_MS);
    if (isWhole) this.#results.set(key, { result: copyOf(result) }, { size, ttl });
  }

  forget(userId: string): void {
    this.#generations?.delete(userId);
  }
}

/** Plain data is copied, so that no hook or handler changes what is kept. Instances stay themselves, for `render`. */
function copyOf(value: unknown, copies = new Map<object, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copies.set(value, copy);
  for (const [key, child] of Object.entries(copy)) Reflect.set(copy, key, copyOf(child, copies));
  return copy;
}
