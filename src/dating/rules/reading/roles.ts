import { VERBS } from './verbs.js';
import { isThing, setOf, wordsOf } from './words.js';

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
