/** Letter case and separators do not count: `needs_approval` reads as `needsApproval`. */
export const plainKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, '');

/** Whether `key` is `name` with a slip of the hand, or two in a long name. */
export function isNearMiss(key: string, name: string): boolean {
  const meant = plainKey(name);
  const slips = meant.length < 4 ? 0 : meant.length < 10 ? 1 : 2;
  return isWithin(slips, plainKey(key), meant);
}

/** A slip adds, drops or changes a letter, or swaps two. */
function isWithin(slips: number, a: string, b: string): boolean {
  if (a === b) return true;
  if (slips === 0 || Math.abs(a.length - b.length) > slips) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  const skipping = (inA: number, inB: number) =>
    isWithin(slips - 1, a.slice(same + inA), b.slice(same + inB));
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return skipping(1, 1) || skipping(1, 0) || skipping(0, 1) || (isSwap && skipping(2, 2));
}
