import { DAY_MS, floorTo, HOUR_MS, MINUTE_MS } from '../time.js';

/** The widths of the stored rollups, widest first. A storage format: each fact is in one of each. */
export const ROLLUP_WIDTHS = [DAY_MS, HOUR_MS, 10 * MINUTE_MS, MINUTE_MS];

const BUCKET_WIDTHS = [MINUTE_MS, 10 * MINUTE_MS, HOUR_MS, 6 * HOUR_MS, DAY_MS, 7 * DAY_MS];
const MOST_BUCKETS = 200;

/** `since` included, `until` not. */
export interface TimeRange {
  since: number;
  until: number;
}

/** Covers a range with the widest rollups that fit. The parts with no `width` lie within one minute. */
export function cover(
  { since, until }: TimeRange,
  widths: readonly number[],
): (TimeRange & { width?: number })[] {
  if (since >= until) return [];
  const [width, ...narrower] = widths;
  if (width === undefined) return [{ since, until }];
  const first = Math.ceil(since / width) * width;
  const last = floorTo(until, width);
  if (first > last) return cover({ since, until }, narrower);
  return [
    ...cover({ since, until: first }, narrower),
    ...(first < last ? [{ since: first, until: last, width }] : []),
    ...cover({ since: last, until }, narrower),
  ];
}

/** The narrowest round width that cuts a range into few enough buckets. */
export function bucketWidthFor({ since, until }: TimeRange): number {
  const fits = (width: number) => floorTo(until - 1, width) - floorTo(since, width) < MOST_BUCKETS * width;
  return BUCKET_WIDTHS.find(fits) ?? Math.ceil((until - since) / (MOST_BUCKETS - 1) / DAY_MS) * DAY_MS;
}
