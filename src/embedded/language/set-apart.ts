import { CONNECTORS } from './english.js';
import { type Token, toPassage } from './tokens.js';

const NEXT_REQUEST = /^(also|then)$/;

/**
 * Makes a passage of what follows a colon or stands on a line of its own. It runs to the next label, as in
 * "subject: ... body: ...", or to the next request. This serves where there are too few examples to learn from.
 */
export function setApart(
  tokens: readonly Token[],
  isLabel: (token: Token) => boolean,
  isKeyword: (token: Token) => boolean,
): Token[] {
  const startsOther = (at: number) => {
    const [token, next] = [tokens[at] as Token, tokens[at + 1]];
    if (token.gap === '#' || (next?.gap === ':' && isLabel(token))) return true;
    if (token.word === 'and' && next && NEXT_REQUEST.test(next.word)) return true;
    return (
      (token.gap === '\n' || (token.gap !== '' && CONNECTORS.has(token.word))) &&
      tokens.slice(at, at + 4).some(isKeyword)
    );
  };

  const result: Token[] = [];
  for (let from = 0; from < tokens.length; ) {
    const first = tokens[from] as Token;
    let to = from + 1;
    // The colons of "urn:isbn:12" belong to the value.
    const isInCode = first.before === ':' && (first.after === ':' || /\d/.test(first.raw));
    const opens =
      from > 0 &&
      !isInCode &&
      !first.passage &&
      (first.gap === ':' || first.gap === '\n') &&
      !startsOther(from);
    // In "two things: cancel it and ...", the colon comes before the request.
    if (opens && (isLabel(tokens[from - 1] as Token) || result.slice(-30).some(isKeyword))) {
      while (to < tokens.length && !startsOther(to)) to++;
      result.push(toPassage(tokens.slice(from, to), { mark: 'colon', presence: 1, certainty: 1 }));
    } else result.push(first);
    from = to;
  }
  return result;
}
