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
export const PRONOUNS = wordSet('it its this that thats these those them they one ones same there');

/** Words that ask for the last thing once more. */
export const REPEATERS = wordSet('again another more others different retry redo');

/** Words that say nothing about what is wanted. */
const COMMON_WORDS = new Set([
  ...[PREPOSITIONS, QUESTION_WORDS, CONNECTORS, PRONOUNS].flatMap((words) => [...words]),
  ...wordSet(`
    a an the some any all each every both other others another such no not nor or so if as than too very just
    i im ive id ill me my mine myself you your youre youve yours we our us he hes him his she shes her their
    am was were be been being did done have has had having will would can could shall should may might must
    dont doesnt didnt cant wont isnt arent wasnt havent get got getting give gimme go going make let lets
    want wanna need like know tell show see say said says take put try use help think look mean keep
    please thanks thank hi hey hello ok okay yes yeah yep oh well sorry actually really maybe kindly lol mate
    now right current currently here up out down back again more less much many most bit little lot instead
    thing things something anything stuff way kind sort given specific specified certain still yet ever even
    only quick quickly because while once first next last time good great nice cool able possible wondering
  `),
]);

export const isCommon = (word: string): boolean => COMMON_WORDS.has(word);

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

/** A rough root, so that "cancel", "cancelled" and "cancellation" meet. */
export function stemOf(word: string): string {
  if (word.length < 4 || word.length > 24 || !/(?:[sdgenrty]|(.)\1)$/.test(word)) return word;
  return word
    .replace(/(?<=..[^su])s$/, '')
    .replace(/(?<=...)(?:iest|ier|ied|ie|y)$/, 'i')
    .replace(/(?<=...)(?:ing|ed)$|(?<=....)(?:ation|ate|ion|ment|er)$|(?<=...)e$/, '')
    .replace(/(?<=..)(.)\1$/, '$1');
}
