import { MAX_JSON_DEPTH } from './json.js';

// Shared references can make a small object print as a vast one.
const MAX_NODES = 1_000_000;

/** A copy that `JSON.stringify` takes whole, whatever a handler returned: cycles, BigInt, Map, undefined. */
export function toJsonValue(root: unknown): unknown {
  const ancestors = new Set<object>();
  let nodes = 0;

  const copy = (value: unknown): unknown => {
    nodes++;
    if (typeof value === 'bigint') return value.toString();
    if (typeof value === 'number') return Number.isFinite(value) ? value : null;
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value !== 'object' || value === null) return value;
    if (ancestors.has(value)) return '[circular]';
    if (ancestors.size >= MAX_JSON_DEPTH || nodes > MAX_NODES) return '[shortened]';
    ancestors.add(value);
    try {
      return copyObject(value);
    } catch {
      return '[unreadable]';
    } finally {
      ancestors.delete(value);
    }
  };

  const copyObject = (value: object): unknown => {
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if ('toJSON' in value && typeof value.toJSON === 'function') return copy(value.toJSON());
    if (Array.isArray(value) || value instanceof Set) return Array.from(value, (item) => copy(item) ?? null);
    const entries = value instanceof Map ? [...value] : Object.entries(value);
    const copied = entries.map(([key, child]) => [String(key), copy(child)]);
    return Object.fromEntries(copied.filter(([, child]) => child !== undefined));
  };

  return copy(root) ?? null;
}
