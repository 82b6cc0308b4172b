export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

export const floorTo = (time: number, width: number): number => Math.floor(time / width) * width;

export const isoOf = (time: number): string => new Date(time).toISOString();
