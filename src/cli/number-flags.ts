import { InvalidArgumentError } from 'commander';

const MAX_CONCURRENCY = 1000;

/** A parser for a numeric flag. A value that does not fit is a usage error that says what was `wanted`. */
export function numberFlag(wanted: string, fits: (value: number) => boolean) {
  return (text: string): number => {
    if (/^(\d+|\d*\.\d+)$/.test(text) && fits(Number(text))) return Number(text);
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

export const CONCURRENCY_FLAG = [
  '--concurrency <number>',
  'how many run at once',
  numberFlag(
    `a whole number from 1 to ${MAX_CONCURRENCY}`,
    (value) => Number.isInteger(value) && value >= 1 && value <= MAX_CONCURRENCY,
  ),
  4,
] as const;
