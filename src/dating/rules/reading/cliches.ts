import { oneOf } from '../../moderation/patterns.js';

/** Stock phrases that span a comma or an "and", so they go before a sentence is split. */
export const SAYINGS =
  /\b(?:I )?(?:live,? laugh,? (?:and )?love|work hard,? (?:and |but )?play hard(?:er)?|(?:(?:like|love|enjoy) )?(?:going|nights?) out (?:and|but also|or) (?:staying|nights?) in|netflix (?:and|&|n) chill)\b/gi;

const VIRTUE =
  oneOf(`nice, good, fun, funny, kind, caring, honest, loyal, genuine, simple, normal, regular, average, chill,
  cool, friendly, outgoing, easy.?going, laid.?back, down.to.earth, fun.loving, drama.free`);
const PERSON = oneOf('guy, girl, gal, man, woman, person, dude, lady, gentleman, bloke, boy');

const STOCK =
  oneOf(`(?:to )?laugh(?:ing)?(?: a lot)?, (?:to )?hav(?:e|ing) (?:fun|a good time|a laugh), fun, life, stuff, things,
  (?:to )?liv(?:e|ing) (?:my best life|life(?: to the full(?:est)?)?), good (?:vibes|times)(?: only)?, positive vibes(?: only)?,
  (?:to )?hang(?:ing)? out(?: with (?:my )?friends)?, partner.in.crime, other half, soul ?mate, the one, (?:jim|pam) to my \\w+,
  fluent in sarcasm, sarcasm is my \\w+ language, long walks on the beach, no drama, (?:don'?t do|hate) drama, open book,
  (?:just )?ask(?: me)?(?: anything| away)?, (?:if you )?(?:want to|wanna) know (?:more|anything)(?: just ask)?, hmu, hit me up,
  (?:bad|not good|terrible|no good) at (?:this|these(?: things)?|(?:writing )?bios), new to this(?: app)?, idk(?: what to \\w+(?: here)?)?,
  (?:don'?t|never) know what to (?:write|put|say)(?: here)?, not sure what to (?:write|put|say)(?: here)?,
  (?:to )?see(?:ing)? (?:what happens|what'?s out there|where (?:it|this|things) go(?:es)?), swipe right, yolo, wanderlust,
  (?:don'?t|doesn'?t|not) take (?:myself|life|themselves|herself|himself) too seriously, here for a good time(?: not a long time)?,
  not a long time, (?:good|great) sense of humou?r, gsoh, what you see is what you get, life is (?:too )?short, hopeless romantic`);

const LEAD = oneOf('like, love, enjoy, (?:looking|searching) for, need, want, have, here');
const CLICHE = new RegExp(
  `^(?:am )?(?:just )?(?:${LEAD} )?(?:(?:an?|my|the) )?(?:(?:very|pretty|really|super) )?(?:${STOCK}|(?:${VIRTUE} ){0,2}${VIRTUE}(?: ${PERSON})?)$`,
  'i',
);

const FILLER = new RegExp(
  `^(?:am )?(?:just )?(?:(?:an?|this|my) )?(?:${PERSON}|someone|somebody|match|h(?:i+|ey+|ello)(?: there)?|yo|lol|haha+|etc|repeat|more|um+|well|ok(?:ay)?|yeah|test|bio|n/a|nothing|none|tbd)$`,
  'i',
);

const KEY_MASH = /^(?!\w*(?:ths|ghts?|tch)\w*$)[a-z]*[b-df-hj-np-tv-xz]{5}[a-z]*$/i;

/** Whether a clause, without its subject, could be on anyone's profile. */
export const isCliche = (predicate: string): boolean => CLICHE.test(predicate);

/** Whether it says nothing at all: "hey", "a girl". */
export const isFiller = (predicate: string): boolean => FILLER.test(predicate) || KEY_MASH.test(predicate);
