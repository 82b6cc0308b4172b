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
