import { isEverydayWord } from './everyday-words.js';
import { anyPhrase, oneOf } from './patterns.js';

const AT_NAME = /(?<![\w@])@([a-z_]\w{1,30})((?:\.[a-z]{2,20}){2})?/g;
/** Words after which "@" means "at". */
const LEADS_TO_A_PLACE = anyPhrase(
  `${oneOf(`i?'?m, am, r, are, b, be, was, were, we're, meet(?:ing)?(?: me| u| you| up)?, (?:c|see) (?:u|you|ya), wait(?:ing)?, now, still, here, there,
    already, dinner, lunch, drinks, coffee, party, shopping, gig, show, eat(?:ing)?, stay(?:ing)?, work(?:ing|s)?, arrived?, reach(?:ed)?, stuck, down, over, back, sale, good, bad,
    look(?:ing)?, (?:pick|drop) (?:me|u|you)(?: up| off)?, tonight, today, tmr, tomorrow, \\d[\\d.:]{0,4}(?:[ap]m)?`)} $`,
);
const REACH = 20;

/** True for an @handle in a lower-case text. "@home" and "meet @nandos" are text-speak for "at". */
export function hasHandle(text: string): boolean {
  for (const { 1: name = '', 2: dottedParts, index } of text.matchAll(AT_NAME)) {
    if (dottedParts || /[_\d]/.test(name)) return true;
    const before = text.slice(Math.max(0, index - REACH), index);
    if (name.length > 2 && !isEverydayWord(name) && !LEADS_TO_A_PLACE.test(before)) return true;
  }
  return false;
}
