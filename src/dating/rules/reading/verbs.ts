import { setOf } from './words.js';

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
