import { CONNECTORS, wordSet } from './english.js';
import type { Token } from './tokens.js';

const DONT = wordSet('dont stop');
const WANTING = wordSet('want wanna need looking asking after interested');
const SUBJECTS = wordSet('i we they he she it you people who that can to should will');
const SHORT_NEGATORS = wordSet('no not without zero skip skipped havent hasnt didnt isnt arent non');
const ADJECTIVES = wordSet('no non zero');
const SCOPE_ENDS = wordSet('just only');
const WHOLE_CLAUSE = Number.POSITIVE_INFINITY;

/** Marks the words that are refused or denied: "don't cancel it", "no onions", "instead of formal". */
export function markNegation(tokens: Token[]): Token[] {
  let reach = 0;
  tokens.forEach((token, at) => {
    if (token.gap !== '' || CONNECTORS.has(token.word) || SCOPE_ENDS.has(token.word)) reach = 0;
    token.negated = reach > 0;
    const previous = token.gap === '' ? tokens[at - 1]?.word : undefined;
    reach = Math.max(reach - 1, reachOf(token.word, previous ?? '', tokens[at + 1]?.word ?? ''));
  });
  return tokens;
}

function reachOf(word: string, previous: string, next: string): number {
  if ((word === 'dont' || word === 'not' || word === 'no') && WANTING.has(next)) return WHOLE_CLAUSE;
  // "Don't rewrite it" refuses; "I don't get replies" only reports.
  if (DONT.has(word))
    return SUBJECTS.has(previous) || next === 'know' || next === 'forget' ? 0 : WHOLE_CLAUSE;
  if (word === 'not' && previous === 'do') return WHOLE_CLAUSE;
  if ((word === 'of' && previous === 'instead') || (word === 'than' && previous === 'rather')) return 3;
  if (word === 'not' && (previous === 'i' || previous === 'to')) return 0;
  if (!SHORT_NEGATORS.has(word) || next === 'sure' || next === 'idea' || next === 'clue') return 0;
  return ADJECTIVES.has(word) ? (next === 'more' ? 3 : 1) : 3;
}
