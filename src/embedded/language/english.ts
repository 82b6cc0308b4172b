import { isFiller } from '../../ranking/words.js';

/** A set of the words in a text. */
export const wordSet = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

export const PREPOSITIONS = wordSet(
  'about after at before by for from in into near of off on onto over to until with without',
);

export const QUESTION_WORDS = wordSet(
  'what whats when whens where wheres who whos why which how hows do does is are',
);

/** Words that may join two requests. */
export const CONNECTORS = wordSet('and also then plus but separately afterwards additionally');

/** Words that point at something said before. */
export const PRONOUNS = wordSet('it its this that thats these those them they theyre one ones same there');

/** Words that ask for the last thing once more. */
export const REPEATERS = wordSet('again another more others different retry redo');

/** Words that say nothing about what a chat message wants, though they may tell documents apart. */
const CHAT_WORDS = new Set([
  ...[PREPOSITIONS, QUESTION_WORDS, CONNECTORS, PRONOUNS].flatMap((words) => [...words]),
  ...wordSet(`
    every others another nor mine myself youve yours hes shes done arent wasnt havent got getting gimme make
    wanna see say said says take put try use think look mean keep ok okay yeah yep oh sorry actually lol
    mate right current currently down back less bit little lot instead thing things stuff kind sort given
    specified certain still yet ever even quick quickly first next last time good great nice cool able
    wondering
  `),
]);

export const isCommon = (word: string): boolean => isFiller(word) || CHAT_WORDS.has(word);

export const SHORTHAND: ReadonlyMap<string, string> = new Map(
  Object.entries({
    u: 'you',
    ya: 'you',
    ur: 'your',
    r: 'are',
    n: 'and',
    '&': 'and',
    '+': 'plus',
    w: 'with',
    pls: 'please',
    plz: 'please',
    thx: 'thanks',
    ty: 'thanks',
    abt: 'about',
    msg: 'message',
    wat: 'what',
    wht: 'what',
    shud: 'should',
    cuz: 'because',
    coz: 'because',
    smth: 'something',
    rn: 'now',
  }),
);
