const UNSPACED = String.raw`\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Mymr}`;
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]+`, 'gu');
const MAX_WORD_LENGTH = 40;
const WORD = new RegExp(String.raw`[\p{L}\p{M}]{1,${MAX_WORD_LENGTH}}|\p{N}{1,${MAX_WORD_LENGTH}}`, 'gu');

/**
 * Lower-case words without accents or apostrophes. `getOrder` and `get_order` are two words each, and in
 * scripts written without spaces every two neighbouring characters count as a word.
 */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/[a-z](?=[A-Z])|[A-Z](?=[A-Z][a-z]{2})/g, '$& ');
  const plain = /\P{ASCII}/u.test(spaced) ? simplify(spaced) : spaced;
  return plain.replaceAll("'", '').toLowerCase().match(WORD) ?? [];
}

function simplify(text: string): string {
  return (
    text
      // Normalising is quadratic in a pile of combining marks.
      .replace(/\p{M}{8,}/gu, '')
      .normalize('NFKD')
      .replace(/[\u0300-\u036f]|\p{Variation_Selector}|[\u00ad’]/gu, '')
      .replace(UNSPACED_RUN, (run) => ` ${pairsOf([...run]).join(' ')} `)
  );
}

function pairsOf(characters: string[]): string[] {
  return characters.length < 2 ? characters : characters.slice(1).map((next, at) => characters[at] + next);
}

/** Most words have nothing to strip, and one test is quicker than five replacements. */
const ENDING = /(?:[sey]|ed|ing|ent|ion|er|al|est|(.)\1)$/;

/** Strips common English endings, so that "cancel", "cancels" and "cancelled" meet. */
export function stemOf(word: string): string {
  if (word.length < 4 || word.length > MAX_WORD_LENGTH || !ENDING.test(word)) return word;
  const root = word
    .replace(/ie[sd]$|(?<=...)ie(?:r|st)$/, 'y')
    .replace(/([^sui])s$/, '$1')
    .replace(/^(.{3,}?)(?:ation|ating|ated|ate|ing|ed|ment|ion|er|ly|al)$/, '$1');
  return root.length < 4 ? root : root.replace(/(?:ie|e|y)$/, '').replace(/(?<=..)([^aeious])\1$/, '$1');
}

const FILLER = new Set(
  `a about after again all also am an and any anything are as at be because been before being both but by can
  cant could did didnt do does doesnt doing dont each for from get give go going had has have having he hello
  help her here hey hi him his how i id if ill im in into is isnt it its ive just kindly know let lets like
  looking many may maybe me might more most much must my need no not now of on once one only or other our out
  over please possible provide really s shall she should show so some something specific such tell than thank
  thanks that thats the their them then there these they this those to too up us very want wanted was way we
  well were what whats when where which while who whom why will with wont would yes you your youre`.split(
    /\s+/,
  ),
);

/** Whether an English word, as `wordsOf` gives it, says little about the topic. */
export function isFiller(word: string): boolean {
  return FILLER.has(word);
}
