/** JSON text without lone surrogates, for which providers refuse the whole request. */
export function toWireJson(value: object): string {
  const text = JSON.stringify(value);
  // Only a lone surrogate is written as an escape, so most texts need no second pass.
  if (!text.includes('\\ud')) return text;
  return JSON.stringify(value, (_key, child) => (typeof child === 'string' ? child.toWellFormed() : child));
}
