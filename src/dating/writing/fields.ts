import { z } from 'zod';
import { countCharacters } from './characters.js';

export const MAX_PROFILE_CHARACTERS = 2000;
/** Room for any real emoji, and a bound on the work of counting. */
const MAX_UNITS_PER_CHARACTER = 16;

/** Text of at most `limit` characters as a person counts them, which zod's own `max` does not. */
export function textUpTo(limit: number) {
  const fits = (text: string) =>
    text.length <= limit ||
    (text.length <= limit * MAX_UNITS_PER_CHARACTER && countCharacters(text) <= limit);
  return z.string().refine(fits, `must be at most ${limit} characters`).meta({ maxLength: limit });
}

export const profileText = textUpTo(MAX_PROFILE_CHARACTERS).refine(
  (text) => text.trim() !== '',
  'must not be blank',
);

export const generatedBy = z.enum(['model', 'rules']);

/** A list from a model, rid of blanks and repeats and trimmed to `max`. Too few go back to the model. */
export function modelList(min: number, max: number) {
  return z
    .array(z.string())
    .transform((items) => [...new Set(items.map((item) => item.trim()))].filter(Boolean).slice(0, max))
    .pipe(z.array(z.string()).min(min))
    .meta({ minItems: min });
}
