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

const DOUBLING = setOf('run swim jog knit shop get sit dig hit hug nap chat plan spin spot put win grab');

/** Verbs that open a clause with no subject: "plays the drums". */
export const VERBS: ReadonlySet<string> = new Set([
  ...DOUBLING,
  ...setOf(`bake bike box breed brew build burn camp climb coach collect cook crochet cycle dance design dive do draw
    drink drive eat explore farm fish fix fly forage foster garden go grill grow help hike host journal keep kayak
    kitesurf lift listen live make manage meditate paint perform play practice practise race raise read rescue restore
    ride row sail sell sew sing skate skateboard sketch ski smoke snowboard speak spend study surf take teach train
    translate travel try visit volunteer walk watch work write laugh learn meet stay hang`),
]);

/** "studies" gives "study". */
export function baseOf(verb: string): string {
  if (verb === 'has') return 'have';
  if (/..ies$/.test(verb)) return `${verb.slice(0, -3)}y`;
  return verb.replace(/(?<=ch|sh|ss|x|[dg]o)es$|(?<!s)s$/, '');
}

/** "bake bread" gives "baking bread". */
export const gerundOf = (phrase: string): string =>
  phrase.replace(/^\w+/, (verb) =>
    DOUBLING.has(verb) ? `${verb}${verb.at(-1)}ing` : `${verb.replace(/(?<=.[^eo])e$/, '')}ing`,
  );

const ROLES =
  setOf(`nurse doctor surgeon vet paramedic midwife engineer developer programmer architect lawyer attorney
  accountant consultant student grad graduate professor lecturer tutor chef barista bartender waiter waitress cashier
  pilot attendant assistant officer firefighter soldier veteran ranger plumber roofer carpenter mechanic actor actress
  comic comedian librarian historian dj producer editor director founder entrepreneur owner analyst researcher realtor
  sommelier barber hairdresser athlete captain beginner ballerina potter poet vegan vegetarian introvert extrovert
  homebody bookworm foodie gamer rambler marathoner traveller transplant native mom mum dad mother father parent
  grandma grandpa grandmother grandfather aunt auntie uncle widow widower owl lover fan enthusiast addict nerd geek
  buff snob junkie fanatic aficionado connoisseur hoarder person rat goblin collector translator instructor coach drummer scientist`);

const ROLE_ENDING =
  /^(?:.{3,}(?<!l|tw|wr)ist|.*(?:analyst|cyclist|stylist|alist|ician|grapher|keeper|maker|smith))$/;

function isRoleWord(word: string): boolean {
  const stem = word.replace(/er$/, '');
  const isDoer = stem !== word && [stem, `${stem}e`, stem.slice(0, -1)].some((verb) => VERBS.has(verb));
  return isDoer || ROLES.has(word) || ROLE_ENDING.test(word);
}

/** Whether a phrase names a kind of person: "night shift nurse", "mom of 2", "party girl". */
export function isRole(phrase: string): boolean {
  const [head = ''] = phrase.split(/ (?:of|in|at|for|from|with|by|to|on) /i);
  const words = wordsOf(head);
  const last = words.at(-1) ?? '';
  const isPerson = isRoleWord(last) || (words.length > 1 && /^(?:girl|guy|boy|gal|lady|bird)$/.test(last));
  return isPerson && words.length <= 5 && isThing(phrase) && !/^(?:my|his|her|their|the) /i.test(phrase);
}
