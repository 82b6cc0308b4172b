export const setOf = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

export const wordsOf = (text: string): string[] =>
  text.toLowerCase().match(/[\p{L}\d][\p{L}\p{M}\d'&]*/gu) ?? [];

const LINKING = setOf(`a an the my your his her their our some any all every each most many much very too
  of in on at to for from with without by about into over under around near during after before through up out
  and or daily weekly badly well lately`);

/** Words that make a phrase more than the name of a thing. */
const CLAUSAL =
  setOf(`i i'm im i've i'll i'd me you you're your u ur we us he she it it's its they them him this that
  that's there is are am was were be been has have had do does did will would can could should must might
  who whose which what when where why how if because unless although though until while since so but than except
  not no never nor isn't aren't don't doesn't won't can't anymore only used likes loves hates enjoys prefers`);

export const isFunctionWord = (word: string): boolean => LINKING.has(word) || CLAUSAL.has(word);

const LONGEST_THING = 9;

/** Whether a phrase can stand after "I love". */
export function isThing(phrase: string): boolean {
  const words = wordsOf(phrase);
  return (
    words.length <= LONGEST_THING &&
    /^[\p{L}\d][\p{L}\p{M}\d '&/+.,-]*$/u.test(phrase) &&
    !/^(?:to|of|in|on|at|for|from|with|by|about|too(?! many))\b/i.test(phrase) &&
    words.some((word) => !LINKING.has(word) && /\p{L}/u.test(word)) &&
    !words.some((word) => CLAUSAL.has(word))
  );
}

const NEGATING =
  /\?|n't\b|\bmy \w+ (?:likes|loves|enjoys)\b|\b(?:no|not|non|never|nor|nope|none|anti|dont|cant|wont|doesnt|isnt|hat(?:e[sd]?|ing|er)|dislike[sd]?|loathes?|except|without|allerg\w+|avoid\w*|afraid|scared|scares?|terrified|overrated|boring|bores?|worst|gross|awful|sucks?|ew+|ugh|meh|ick|peeves?|deal ?breakers?|turn.?offs?|red flags?|swipe left|sick of|tired of|used to|quit|gave up|stopped|ex|former|was|were|loved|liked|enjoyed|anymore)\b/i;

/** Whether a negation or a past tense may turn round what the nouns of a text suggest. */
export const isDoubtful = (text: string): boolean =>
  NEGATING.test(text.replace(/^when (?:i'?m |i am )?not \w+/i, ''));

/** Nothing to joke about, or to raise in a first message. */
export const PRIVATE =
  /\b(?:widow\w*|divorc\w+|separated|died|dead|passed away|my ex|late (?:wife|husband)|lost my|grie\w+|cancer|surviv\w+|sober|recover\w+|alcoholic|depress\w+|anxi\w+|autis\w+|adhd|disab\w+|wheelchair|chronic\w*|illness|therapy|unemployed|sex\w*|kink\w*|hook ?ups?|porn|nudes?|fuck\w*|shit\w*|bitch\w*)\b/i;

export const APPEARANCE =
  /\b(?:tall|petite|curvy|slim|skinny|thick|chubby|muscular|blonde?|brunette|redhead|bald|beard(?:ed)?|eyes|hair|smile|body|legs|abs|freckles|dimples|beautiful|gorgeous|cute|hot(?! \w)|pretty(?! \w)|handsome|stunning|attractive|bikini|shirtless)\b|\d ?(?:'|ft|cm)/i;
