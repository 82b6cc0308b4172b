import { baseOf, isFunctionWord, VERBS } from './words.js';

export type Person = 'first' | 'third';

const PREAMBLE =
  /^(?:(?:h(?:ey|i|ello)(?: there)?|and|but|also|plus|oh|so|now|these days|apparently|honestly|basically|(?:(?:his|her|their|whose) (?:profile|bio) )?(?:says|mentions)(?: that)?|i (?:just )?matched with|(?:in my (?:free|spare) time)):? ){1,3}/i;
const SUBJECT = /^(?!here |is )(?:(i)|s?he|they|who|my match)(?:'?(m|s|re|ve))? /i;
const NAMED_SUBJECT =
  /^[A-Z][a-z]+(?<!ly|Just|Also|Still) (?=(?:loves|likes|enjoys) |is an? [\w -]{1,40}(?:er|ist|ian|nurse|student)\b)/;
const AFTERTHOUGHT = / (?:too|as well|a lot|so much|very much|lol|haha|tbh|i guess|etc)$/i;

export const ADVERB =
  '(?:(?:really|absolutely|also|just|still|totally|currently|recently|mostly|often|always|usually|sometimes|never|now|kinda|very|super|quite|do(?= love| like| enjoy)) ){0,2}';
const FIRST_VERB = new RegExp(`^(${ADVERB})([\\w']+)(.*)$`, 'i');
const STATES = /^(?:love|like|enjoy|adore|hate|dislike|loathe|have|own|want|hope|dream|need|prefer|list)$/;
const AUXILIARIES = new Map(
  Object.entries({
    is: 'am',
    are: 'am',
    "isn't": 'am not',
    "aren't": 'am not',
    "doesn't": "don't",
    doesnt: "don't",
    dont: "don't",
    cant: "can't",
    "hasn't": "haven't",
  }),
);

/** A clause as it would read after "I": "she's into jazz" gives "am into jazz". */
export function predicateOf(clause: string): { predicate: string; subject?: Person; isConjugated: boolean } {
  const text = clause
    .replace(PREAMBLE, '')
    .replace(AFTERTHOUGHT, '')
    .replace(/^with (?=a passion )/i, 'have ');
  const [found = '', first, short = ''] = SUBJECT.exec(text) ?? NAMED_SUBJECT.exec(text) ?? [];
  const subject = found ? (first ? 'first' : 'third') : undefined;
  const rest = text.slice(found.length);
  if (short) {
    const isPerfect = /^ve$/i.test(short) || /^(?:got|been) /i.test(rest);
    return { predicate: `${isPerfect ? 'have' : 'am'} ${rest}`, subject, isConjugated: true };
  }
  const [, adverbs = '', word = '', tail = ''] = FIRST_VERB.exec(rest) ?? [];
  const lower = word.toLowerCase();
  const base = baseOf(lower);
  const isVerb =
    base !== lower &&
    (STATES.test(base) || VERBS.has(base) || (subject === 'third' && !isFunctionWord(lower)));
  const verb = AUXILIARIES.get(lower) ?? (isVerb ? base : undefined);
  return { predicate: verb ? adverbs + verb + tail : rest, subject, isConjugated: verb !== undefined };
}

/** "makes her own clothes" is about the profile's owner, so it becomes "my own clothes". */
export const asOwn = (predicate: string): string =>
  predicate.replace(/\b(?:his|her|their) (?=\w)/gi, 'my ').replace(/\b(?:himself|herself)\b/gi, 'myself');

const ADDRESSED: Record<string, string> = {
  my: 'your',
  me: 'you',
  myself: 'yourself',
  mine: 'yours',
  am: 'are',
  was: 'were',
};

/** "am into my job" gives "you're into your job". */
export const addressed = (predicate: string): string =>
  `you ${predicate.replace(/^also /, '').replace(/^(?:am|was)\b|\b(?:my|me|myself|mine)\b/g, (word) => ADDRESSED[word] ?? word)}`.replace(
    /^you are /,
    "you're ",
  );
