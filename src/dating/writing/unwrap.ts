const PAIRS = ['""', '“”', "''", '‘’', '«»', '„“', '「」', '``'];
const FENCE = /^```\w*\n([\s\S]*)```$/;

/** Takes off a code fence and the quotes around a whole text, but not those of `"Yes" beats "maybe"`. */
export function unwrap(text: string, layers = 3): string {
  const whole = text.trim().replace(FENCE, '$1').trim();
  const pair = PAIRS.find((quotes) => whole.length > 1 && quotes === `${whole[0]}${whole.at(-1)}`);
  if (!pair || layers === 0) return whole;
  const inner = whole.slice(1, -1);
  // A first inner quote that ends a word closes the opening one.
  const firstInner = new RegExp(`(?<![\\p{L}\\d])[${pair}](?=\\S)|([${pair}])(?![\\p{L}\\d])`, 'u').exec(
    inner,
  );
  return firstInner?.[1] ? whole : unwrap(inner, layers - 1);
}
