export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

export const floorTo = (time: number, width: number): number => Math.floor(time / width) * width;

export const isoOf = (time: number): string => new Date(time).toISOString();

/** Resolves when `work` has ended, well or not, or after `ms`. The work is not stopped. */
export function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const finish = () => {
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(finish, ms);
    work.then(finish, finish);
  });
}
