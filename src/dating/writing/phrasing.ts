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

export const fill = (template: string, value: string): string => template.split('{x}').join(value);

/** What stands for {x} in a text made from `template`, or undefined when it was not made from it. */
export function unfill(template: string, text: string): string | undefined {
  const [before = '', after] = template.split('{x}');
  if (after === undefined) return text === template ? '' : undefined;
  const fits = text.length > before.length + after.length && text.startsWith(before) && text.endsWith(after);
  return fits ? text.slice(before.length, text.length - after.length) : undefined;
}

/** Varies from text to text, but always the same for one text. */
export function pick(options: readonly string[], seed: string): string {
  const sum = [...seed].reduce((total, character) => total + character.charCodeAt(0), 0);
  return options[sum % options.length] ?? '';
}
