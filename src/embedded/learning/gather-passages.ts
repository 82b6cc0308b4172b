import { CONNECTORS } from '../language/english.js';
import { type Token, toPassage } from '../language/tokens.js';
import type { Chances } from './span-model.js';

/** From 0 to 1: how far some words are a request in themselves. */
type Asking = (tokens: readonly Token[]) => number;

const MAX_CLAUSE = 14;

const opensText = (token?: Token) => token?.gap === ':' || token?.gap === '\n';
const opensClause = ({ gap, word }: Token) => gap !== '' || CONNECTORS.has(word);

/** Makes one token of each run that is likely to be inside a passage. The classifier settles close calls. */
export function gatherPassages(tokens: readonly Token[], chances: readonly Chances[], asking: Asking): Token[] {
  const insideAt = (at: number) => (tokens[at]?.passage ? 0 : (chances[at]?.inside ?? 0));
  const asksAt = (at: number) => {
    const ahead = tokens.slice(at, at + MAX_CLAUSE);
    const end = ahead.findIndex((token, index) => index > 1 && !token.passage && opensClause(token));
    return asking(end < 0 ? ahead : ahead.slice(0, end));
  };

  // After "check this:" comes the text, however much it sounds like a request.
  const colon = tokens.findLastIndex(({ gap }) => gap === ':');
  const isOnlyText =
    colon > 0 &&
    !tokens.some((token, at) => token.passage || (insideAt(at) > 0.5 && (at < colon || (chances[at]?.start ?? 0) > 0.7))) &&
    insideAt(colon) <= 0.5 &&
    tokens.length - colon > 2 &&
    asking(tokens.slice(Math.max(colon - MAX_CLAUSE, 0), colon)) > 0.6;

  // Losing the end of a user's text is worse than taking a word too many, but worse still is eating a request.
  const goesOn = (at: number, isSetApart: boolean): boolean => {
    const token = tokens[at];
    const inside = insideAt(at);
    if (!token || token.gap === '#' || (token.gap === ':' && !isSetApart)) return false;
    if (!opensClause(token)) return isSetApart || inside > 0.12;
    if (inside > 0.9) return true;
    const bar = token.gap === '.' || token.gap === '\n' ? 0.25 : 0.08;
    return inside > (isSetApart ? bar / 2 : bar) && asksAt(at) < 0.35 + inside / 2;
  };

  const gathered: Token[] = [];
  for (let from = 0, to = 1; from < tokens.length; from = to++) {
    if (isOnlyText && from === colon)
      return [...gathered, toPassage(tokens.slice(colon), { mark: 'colon', presence: 1, certainty: 0.3 })];
    const isSetApart = opensText(tokens[from]);
    if (insideAt(from) <= (insideAt(to) > 0.5 ? 0.3 : 0.5)) {
      gathered.push(tokens[from] as Token);
      continue;
    }

    let presence = insideAt(from);
    let weakest = presence;
    for (; goesOn(to, isSetApart); to++) {
      presence = Math.max(presence, insideAt(to));
      weakest = Math.min(weakest, insideAt(to));
    }
    const start = isSetApart ? insideAt(from) : (chances[from]?.start ?? 0);
    const certainty = Math.min(start, weakest, chances[to]?.stop ?? insideAt(to - 1));
    const run = tokens.slice(from, to);
    // Words that lead up to a colon are no text. Nor is one odd word, such as an opening "ouch".
    const isLead = tokens[to]?.gap === ':' || (run.length === 1 && (from === 0 || certainty < 0.4));
    if (!isSetApart && (isLead || (presence < 0.7 && certainty < 0.2))) for (const token of run) gathered.push(token);
    else gathered.push(toPassage(run, { mark: isSetApart ? 'colon' : 'guess', presence, certainty }));
  }
  return gathered;
}
