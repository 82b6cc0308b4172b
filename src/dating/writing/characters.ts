const PLAIN = /^[\n -~]*$/;
const PIECE = 256;

/** The characters as a person sees them: a flag or a family emoji is one. */
function charactersOf(text: string): string[] {
  if (PLAIN.test(text)) return text.split('');
  const segmenter = new Intl.Segmenter();
  const characters: string[] = [];
  // Node 20 copies the whole input for each segment, so it is fed in pieces.
  for (let from = 0, size = PIECE; from < text.length; ) {
    const piece = Array.from(segmenter.segment(text.slice(from, from + size)), ({ segment }) => segment);
    // A piece may end inside a character, or inside a code point that belongs to the one before.
    const whole = from + size < text.length ? piece.slice(0, -2) : piece;
    characters.push(...whole);
    from += whole.join('').length;
    size = whole.length > 0 ? PIECE : 2 * size;
  }
  return characters;
}

export const countCharacters = (text: string): number =>
  PLAIN.test(text) ? text.length : charactersOf(text).length;

/** At most `limit` characters, ending on a sentence if that keeps half of them, else on a word. */
export function cutToFit(text: string, limit: number): string {
  const characters = charactersOf(text);
  if (characters.length <= limit) return text;
  const room = characters.slice(0, limit - 1).join('').length;
  const lastBreak = (granularity: 'sentence' | 'word') =>
    new Intl.Segmenter(undefined, { granularity }).segment(text).containing(room)?.index ?? 0;

  const sentenceEnd = lastBreak('sentence');
  if (sentenceEnd >= room / 2) return text.slice(0, sentenceEnd).trimEnd();
  // A space keeps "well-read" whole. Scripts that use none need the segmenter.
  const space = text.slice(0, room + 1).search(/\s\S*$/);
  const wordEnd = space >= room / 2 ? space : lastBreak('word') || room;
  return `${text
    .slice(0, wordEnd)
    .trimEnd()
    .replace(/[,;:]$/, '')}…`;
}
