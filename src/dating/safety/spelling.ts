/** A short stem keeps its silent e, which is all that tells "cute" from "cut" and "scare" from "scar". */
export function stemOf(word: string): string {
  const [ending = ''] = /(?<=...)(?:ing|in|ed|es|(?<!s)s|e)$/.exec(word) ?? [];
  const stem = word.slice(0, word.length - ending.length);
  if (ending.length > 0 && ending !== 's' && /^[^aeiou]*[aeiou][^aeiouwxy]$/.test(stem)) return `${stem}e`;
  return stem.replace(/(?<=..)([^aeiou])\1$/, '$1');
}

/** The word, and the word less each letter in turn. Two words that share one are about a typo apart. */
const slipsOf = (word: string) => [
  word,
  ...Array.from(word, (_, at) => word.slice(0, at) + word.slice(at + 1)),
];
/** A word's consonants, which is what is left of it in a hurried text. */
const skeletonOf = (word: string) => word.charAt(0) + word.slice(1).replace(/[aeiou]|(.)(?=\1)/g, '');
const SHORTEST_MENDED = 4;

function tablesFor(english: ReadonlySet<string>, lexicon: string) {
  const listed = new Set(lexicon.split(/[\s,/]+/));
  const bySlip = new Map<string, string>();
  const bySkeleton = new Map<string, string>();
  for (const word of listed) {
    if (word.length <= SHORTEST_MENDED) continue;
    for (const slip of [...slipsOf(word), ...slipsOf(stemOf(word))])
      if (slip.length >= SHORTEST_MENDED) bySlip.set(slip, word);
    bySkeleton.set(skeletonOf(word), word);
  }
  return { bySlip, bySkeleton, known: new Set([...english, ...listed].map(stemOf)) };
}

/** Makes a function from a word to its stem, or to the stem of the word in `lexicon` that it is a typo of. */
export function createMender(english: ReadonlySet<string>, lexicon: string): (word: string) => string {
  let tables: ReturnType<typeof tablesFor> | undefined;
  return (word) => {
    const stem = stemOf(word);
    if (word.length < SHORTEST_MENDED || english.has(word)) return stem;
    tables ??= tablesFor(english, lexicon);
    const { bySlip, bySkeleton, known } = tables;
    if (known.has(stem)) return stem;
    const unstretched = stemOf(word.replace(/(.)\1$/, '$1'));
    if (known.has(unstretched)) return unstretched;
    // A short word is one slip from too many others, so it may only lack a letter.
    const slips = stem.length > SHORTEST_MENDED + 1 ? [...slipsOf(word), ...slipsOf(stem)] : [word];
    const skeleton = skeletonOf(word);
    const found = [
      ...slips.map((slip) => bySlip.get(slip)),
      skeleton.length > 3 ? bySkeleton.get(skeleton) : undefined,
    ];
    return stemOf(found.find((other) => other?.[0] === word[0]) ?? word);
  };
}
