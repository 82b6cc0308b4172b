/** Both protocols write a piece of text as `{ type: 'text', text }`. */
export function textOfParts(parts: readonly { type: string; text?: string }[]): string {
  return parts.flatMap(({ type, text }) => (type === 'text' && text ? text : [])).join('\n');
}
