export const capitalise = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** "a, b and c". A last comma keeps an item with its own "and" apart. */
export function listOf(items: readonly string[]): string {
  if (items.length < 2) return items.join('');
  const and = items.some((item) => item.includes(' and ')) ? ', and ' : ' and ';
  return items.slice(0, -1).join(', ') + and + items.at(-1);
}

export const bullets = (items: readonly string[]): string => items.map((item) => `- ${item}`).join('\n');

export const numbered = (items: readonly string[]): string =>
  items.map((item, index) => `${index + 1}. ${item}`).join('\n');

/** A heading over a list, or nothing for an empty list. */
export const section = (heading: string, items: readonly string[]): string =>
  items.length > 0 ? `${heading}\n${bullets(items)}` : '';

export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('\n\n');

export function withArticle(noun: string): string {
  if (/^(?:an?|the) /i.test(noun)) return noun;
  const isVowelSound =
    /^(?:[aeio]|u(?!ni|k|s[eu])|hon|hour|8|18\b)/i.test(noun) && !/^(?:eu|one)/i.test(noun);
  return `${isVowelSound || /^[FHLMNRSX][A-Z]{1,2}\b/.test(noun) ? 'an' : 'a'} ${noun}`;
}
