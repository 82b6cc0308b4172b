import { createHash } from 'node:crypto';
import packageInfo from '../../package.json' with { type: 'json' };

/** How this program introduces itself to MCP peers. */
export const IMPLEMENTATION = { name: packageInfo.name, version: packageInfo.version };

const HASH_CHARS = 8;

/**
 * Gives each of `names` a form of at most `maxChars` letters, digits, `_` and `-`. One that is too long or
 * would clash ends in a hash of the original, so it is the same on every instance and in any order.
 * `clean` may narrow the form further.
 */
export function legalNames(
  names: readonly string[],
  maxChars: number,
  clean = (name: string) => name,
): (name: string) => string {
  const plainOf = (name: string) => clean(name.replace(/[^\w-]+/g, '_'));
  const uses = new Map<string, number>();
  for (const plain of names.map(plainOf)) uses.set(plain, (uses.get(plain) ?? 0) + 1);

  return (name) => {
    const plain = plainOf(name);
    const isOwn = plain === name || uses.get(plain) === 1;
    if (isOwn && plain.length <= maxChars && /[a-z\d]/i.test(plain)) return plain;
    const hash = createHash('sha256').update(name).digest('hex').slice(0, HASH_CHARS);
    return clean(`${plain.slice(0, maxChars - HASH_CHARS - 1)}_${hash}`);
  };
}
