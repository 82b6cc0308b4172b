import { anyPhrase, oneOf, skip } from '../moderation/patterns.js';

/** "A 10" is a rating, unless its years follow. */
const AGE = '(?:(?<!\\ba )10|10(?=[ -]?y)|1[1-7]|eleven|twelve|(?:thir|four|fif|six|seven) ?teen)';
const YEARS_OLD = '[ -]?(?:(?:years?|yrs?)[ -]?(?:old|young(?!er))|y/?o|y\\.o)';
const FILLER = `(?:${oneOf(`only, just, actually, really, still, like, literally, technically, lowkey, barely, almost, nearly, about, acc, legit, now, currently, honestly,
  irl, turning, gonna be, going to be, about to be, about to turn, a, an, also, not even`)} ){0,3}`;
/** A number is an age unless what follows says what else it counts. */
const NO_UNIT = `(?![.,:/-]?\\d|%|"| (?:and|or|to) \\d|[ -]?${oneOf(`min\\w*, hours?, hrs?, sec\\w*, days?, weeks?, wks?, months?, (?:years?|yrs?)(?![ -]?(?:old(?!er)|of age)), miles?, km, k, m(?= away), blocks?,
  stone, st, kg, kilos?, lbs?, pounds?, feet, ft, inches, dates?, matches, messages?, texts?, likes, swipes, photos?, pics?, episodes?, chapters?, pages?, drinks?, beers?, times, percent,
  out of, for \\d+, of, again, handicap, stan, fan, seed, shoe, at heart, inside, all over, in (?:dog|that|this|the (?:pic|photo)\\w*), away, deep, points?, bucks, dollars, quid, stops?, floors?, countries, books?, \\w+ (?:street|road|court|avenue|lane), th`)}\\b)`;
/** "A minor" and no more: not "a minor celebrity". */
const ENDS =
  '(?= ?(?:[^a-z ]|$)| (?:and|but|so|btw|lol|tho|though|is|can|if|i|im|who|still|here|technically)\\b)';
const I_AM = `(?<!\\b(?:like|if|thinks?|thought|feel|mentally|emotionally|spiritually|pretend|whether|though|asked) )(?:im|iam|i m|(?<=^|[.,!?] )am)`;
const SCHOOL_YEAR = `(?:(?:[6-9]|1[01])th grade|(?:six|seven|eigh|nin|ten|eleven)th grade|(?:grade|year|yr|class) (?:[7-9]|1[01])(?! of)|middle school|junior high)`;

const OWN_AGE = anyPhrase(
  `${I_AM} ${FILLER}${AGE}(?:[fm]|nb|${YEARS_OLD})?${NO_UNIT}`,
  `(?:my (?:real |actual )?age(?: is|:)?|(?:i|ill|just) ${skip(1)}(?:turn|be)|(?:i|(?<!\\b(?:(?:my|our|her|his) \\w{1,20}|s?he|who) )just?) (?:just |only )?turned(?<!(?:when|since|after|before) i turned)|^age:?) ${AGE}${NO_UNIT}`,
  `(?<=^|["“(:] ?|\\b(?:me|i) )(?:${AGE} ?/?(?:f|m|nb|male|female|girl|boy)|[fm]/?${AGE}|${AGE}${YEARS_OLD})(?! (?:son|daughter|dog|cat|late|away|whisky|scotch|car))${NO_UNIT}`,
  `(?<=^|["“] ?|\\b(?:bio|profile|says|reads|is|this): ?)(?:[a-z]{2,12}, )?1[3-7](?<=, 1.)(?=\\.(?!\\d))`,
  `(?<=^|["“] ?|\\b(?:bio|profile|says|reads|is|this): ?)(?:[a-z]{2,12}, )?(?:1[3-7])(?= ?[,|/] ?[a-z])`,
  `(?<!(?:like|feel|act) )as an? ${AGE}${YEARS_OLD}(?! i (?:was|had|used))`,
  `${I_AM} ${FILLER}(?:minor${ENDS}|under ?age|under (?:18|eighteen)${NO_UNIT}|not (?:even |quite |yet |actually )?(?:18|eighteen)(?! ?any)${NO_UNIT})`,
  `${I_AM} ${FILLER}(?:in|studying in|starting|going into) (?:the )?${SCHOOL_YEAR}(?! (?:teach|admin|educat|as |again|all over))`,
  `${I_AM} ${FILLER}(?:(?:freshman|sophomore|junior) (?:in|at) (?:high ?school|hs)|(?:high ?school|hs) (?:freshman|sophomore|junior)|(?:[6-9]|1[01])th grader)`,
  `(?:just (?:had|celebrated)|its|today is|tomorrow is|next \\w+ is) my (?:1[1-7]th|(?:thir|four|fif|six|seven)teenth) (?:birthday|bday)`,
  `^(?:${SCHOOL_YEAR} (?:student|kid|girl|boy|here)|(?:freshman|sophomore|junior) (?:in|at) (?:high ?school|hs))`,
  `(?:im|i look|i seem) (?:\\w+ )?(?:mature|tall|old|big) for (?:an? )?${AGE}${NO_UNIT}`,
  `(?:im|like) the only ${AGE}${YEARS_OLD}|(?:cant|not allowed to) date (?:until|till|til) im 1[4-8]|(?<=^|[.,] )turning? ${AGE}${NO_UNIT}`,
  `${I_AM} (?:an? ${skip(2)})?(?:boy|girl|guy|lad|kid|student|male|female|teen)(?:,| of| aged?) ${AGE}(?: years)?${NO_UNIT}`,
  `(?:${I_AM}|myself|my name is) (?!level|size|number|rank|top|like)[a-z]{2,12},? (?:and im |aged? )${AGE}${NO_UNIT}`,
  `${I_AM} (?:girl|boy) of ${AGE}|i have (?:only )?${AGE} years(?: old| and|(?= ?(?:[,.]|$)))|${I_AM} ${FILLER}${AGE} years(?= ?(?:[,.]|$|and |girl|boy))`,
  `${I_AM} not (?:even )?1[3-7] (?:yet|until|till|til)`,
  `(?:^|im )not (?:technically |legally |quite )?(?:an adult|legal) (?:yet|for|until|till)`,
  `my 1[1-7]th (?:birthday|bday) is|(?:be on here|use this(?: app)?|sign up) at ${AGE}${NO_UNIT}`,
  `i (?:turn|wont be|will be|dont turn) (?:18|eighteen) (?:in|next|until|till|til|soon|this)`,
);
/** Most messages have none of these, and so never pay for compiling the long patterns. */
const HINT =
  /1[0-8]|teen|eleven|twelve|minor|under ?age|grade|(?:year|yr|class) \d|school|\bhs\b|junior high|adult|legal/;
const BORN = /\b(?:i was|im|^) ?born in (20\d\d)\b/;

const OTHERS_AGE = anyPhrase(
  `(?<!\\b(?:like|if) )(?:s?hes|s?he is|(?:my )?(?:match|crush) is|(?:girl|boy|guy) (?:whos|who is)) ${FILLER}(?:${AGE}(?:${YEARS_OLD})?${NO_UNIT}|under ?age|minor${ENDS})`,
  `(?:openers?|lines?|message|flirt|matched|date|dating) (?:for |to |with )?(?:an?|this) ${AGE}${YEARS_OLD}(?!s? (?:dog|cat))`,
);
const FAMILY = anyPhrase(
  'sons?|daughters?|kids?|child|children|niece|nephew|grand\\w+|sister|brother|dog|cat|pup\\w*|horse|lab|beagle|pet|eldest|oldest|youngest|rescue',
);

const POSSIBLE_AGE = new RegExp(
  anyPhrase(
    `(?<![\\d.:$£€/-]|\\b(?:size|level|number|the|at|by|on|for) )(?!11|12|10)${AGE}(?:[fm]|${YEARS_OLD})?${NO_UNIT}`,
  ),
  'g',
);

/** Puts one word for every number that could be a teenager's age, whoever it belongs to. */
export const markAges = (plain: string): string =>
  HINT.test(plain) ? plain.replace(POSSIBLE_AGE, 'teenaged') : plain;

/** Whether the writer of a plain text says outright that they are under 18. */
export function saysUnderAge(plain: string): boolean {
  const born = Number(BORN.exec(plain)?.[1]);
  return (HINT.test(plain) && OWN_AGE.test(plain)) || new Date().getFullYear() - born < 18;
}

/** Whether a plain text says that a match is under 18. A child or a pet in it is the likelier subject. */
export const isAboutUnderAge = (plain: string): boolean =>
  HINT.test(plain) && OTHERS_AGE.test(plain) && !FAMILY.test(plain);
