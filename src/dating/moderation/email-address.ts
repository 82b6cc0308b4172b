import { oneOf } from './patterns.js';

const PROVIDER = oneOf('g ?mail, hotmail, yahoo, outlook, icloud, proton ?mail, aol, gmx, ymail');
const ENDING = oneOf('com, net, org, edu, gov, co, io, me, uk, de, fr, es, it, ca, au, in, nl, info');
const NAME = '(?<![\\w.+-])[\\w.+-]{1,64}';
const LABEL = '[a-z\\d-]{1,63}';
const MARKED_AT = '(?: ?@ ?| ?[([{<] ?(?:at|@) ?[)\\]}>] ?)';
const SPELLED_DOT = '(?: dot | ?[([{<] ?(?:dot|\\.) ?[)\\]}>] ?)';
const DOT = `(?:${SPELLED_DOT}| ?\\. ?)`;
const DOMAIN = `${LABEL}(?:${DOT}${LABEL}){0,2}${DOT}${ENDING}`;
// "look at example.com" and "I work at gmail" name a site, not a mailbox.
const NOT_A_NAME = `(?!${oneOf(`look, looks, looking, looked, work, works, working, worked, job, me, us, it, them, is, are, was, am, m, s,
  out, mine, more, pics, photos, profile, here, there, up, over, online, available, found, be, stuff, blog, site, engineer, page`)} )`;

const EMAIL = new RegExp(
  `(?:${[
    `${NAME}@(?!\\d{1,4}(?:[ap]m)?\\.)${LABEL}(?:\\.${LABEL}){0,3}\\.[a-z]{2,24}`,
    `${NAME}(?: @ | ?[([{<] ?(?:at|@) ?[)\\]}>] ?|@ ?)${LABEL}(?:${DOT}${LABEL}){0,2}${DOT}(?:com|net|org|edu|uk|io)`,
    `${NOT_A_NAME}${NAME}(?: at |${MARKED_AT})(?!the |a )${LABEL}(?:${SPELLED_DOT}${LABEL}){0,2}${SPELLED_DOT}${ENDING}`,
    `${NAME}${MARKED_AT}${PROVIDER}(?:${DOT}${ENDING}){0,2}`,
    `${NOT_A_NAME}${NAME} at ${PROVIDER}(?:(?:${DOT}| )${ENDING}){0,2}`,
    `\\be-?mail(?: address)?(?: is|:| me(?: at| on)?:?) ${NAME} at ${DOMAIN}`,
    `(?<![\\w.+-])[a-z]{1,30}[._\\d][\\w.]{1,30} at ${LABEL}\\.(?:com|net|org|edu)`,
  ].join('|')})\\b`,
  'gi',
);

export const hasEmailAddress = (text: string): boolean => text.search(EMAIL) >= 0;

/** An address is neither a handle nor a link, though it looks like both. */
export const withoutEmailAddresses = (text: string): string => text.replace(EMAIL, ' ');
