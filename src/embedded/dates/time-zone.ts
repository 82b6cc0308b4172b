import { LRUCache } from 'lru-cache';

// Offsets are minutes east of UTC. With no zone, each function uses the server's.

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

const formats = new LRUCache<string, Intl.DateTimeFormat>({
  max: 100,
  memoMethod: (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
});

export function offsetAt(instant: number, timeZone: string | undefined): number {
  if (!timeZone) return -new Date(instant).getTimezoneOffset();
  const [, sign, hours = 0, minutes = 0] =
    /GMT([+-])(\d+):(\d+)/.exec(formats.memo(timeZone).format(instant)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** The offset at a time of day on `day`. As in `Date`, a skipped or repeated time has the one before the change. */
export function offsetOn(day: Date, minutes: number, timeZone: string | undefined): number {
  const wall = Date.UTC(day.getFullYear(), day.getMonth(), day.getDate(), 0, minutes);
  const before = offsetAt(wall - DAY_MS, timeZone);
  const after = offsetAt(wall + DAY_MS, timeZone);
  const holds = (offset: number) => offsetAt(wall - offset * MINUTE_MS, timeZone) === offset;
  return !holds(before) && holds(after) ? after : before;
}

/** A date whose local fields show the zone's clock, since the parser reads only those. */
export function wallClock(instant: number, timeZone: string | undefined): Date {
  if (!timeZone) return new Date(instant);
  const shifted = new Date(instant + offsetAt(instant, timeZone) * MINUTE_MS);
  return new Date(shifted.toISOString().replace('Z', ''));
}
