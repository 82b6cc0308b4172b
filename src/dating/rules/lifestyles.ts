import type { Detail } from './reading/detail.js';
import { isDoubtful } from './reading/words.js';

interface Side {
  /** Reads after "is" and "are". */
  label: string;
  pattern: RegExp;
  /** The pattern holds its own negation. */
  isNegative?: true;
}

/** Ways of living that pull against each other, with the points that a clash costs. */
export const OPPOSITES: { sides: [Side, Side]; points: number }[] = [
  {
    points: 30,
    sides: [
      {
        label: 'hoping for children',
        pattern: /\bwant(?:ing)? (?:to have |to start )?(?:kids|children|a (?:big )?family)/i,
      },
      {
        label: 'set against having children',
        pattern:
          /(?:n't|not|never) want(?:ing)? (?:to have |any )?(?:kids|children)|\bchild.?free|no kids,? ever/i,
        isNegative: true,
      },
    ],
  },
  {
    points: 25,
    sides: [
      {
        label: 'after something serious',
        pattern: /\b(?:something serious|serious relationship|long.term|marriage|settle down)/i,
      },
      {
        label: 'after something casual',
        pattern:
          /\b(?:something casual|casual (?:dating|fun|only)|nothing serious|not looking for (?:anything serious|a relationship)|no strings)/i,
        isNegative: true,
      },
    ],
  },
  {
    points: 15,
    sides: [
      { label: 'religious', pattern: /\b(?:christian|catholic|muslim|religious|church|my faith)\b/i },
      { label: 'non-religious', pattern: /\b(?:atheist|(?:not |non.?)religious)/i, isNegative: true },
    ],
  },
  {
    points: 15,
    sides: [
      { label: 'open about smoking', pattern: /\bsmoker\b|^smoke$/i },
      {
        label: 'against smoking',
        pattern: /\b(?:non.?smok|no smok|(?:don't|hate|can't stand) smok)/i,
        isNegative: true,
      },
    ],
  },
  {
    points: 10,
    sides: [
      { label: 'meat-free', pattern: /\b(?:vegan|vegetarian)\b/i },
      { label: 'keen on meat', pattern: /\b(?:steaks?|carnivore|bbq|barbecue|meat lover)\b/i },
    ],
  },
  {
    points: 8,
    sides: [
      { label: 'fond of late nights', pattern: /\bnight owl/i },
      { label: 'fond of early mornings', pattern: /\b(?:morning person|early (?:bird|riser))/i },
    ],
  },
  {
    points: 8,
    sides: [
      {
        label: 'happiest somewhere quiet',
        pattern: /\b(?:homebody|introvert|quiet nights|staying (?:in|home)|nights in)/i,
      },
      {
        label: 'happiest in company',
        pattern: /\b(?:extrovert|party(?:ing)?\b|parties|clubbing|nightlife|social butterfly)/i,
      },
    ],
  },
  {
    points: 8,
    sides: [
      { label: 'drawn to the city', pattern: /\b(?:big city|city (?:life|girl|boy|person))/i },
      {
        label: 'drawn to the country',
        pattern: /\b(?:small.town|countryside|country (?:life|girl|boy)|rural)/i,
      },
    ],
  },
];

/** The side that a profile takes, if it takes exactly one. */
export function sideOf(details: Detail[], sides: Side[]): Side | undefined {
  const taken = sides.filter(({ pattern, isNegative }) =>
    details.some(({ predicate }) => pattern.test(predicate) && (isNegative || !isDoubtful(predicate))),
  );
  return taken.length === 1 ? taken[0] : undefined;
}
