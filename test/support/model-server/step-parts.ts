export const wordsOf = (text = '') => text.match(/\S+\s*|\s+/g) ?? [];

export function halvesOf(text) {
  const characters = [...text];
  const middle = Math.ceil(characters.length / 2);
  return [characters.slice(0, middle).join(''), characters.slice(middle).join('')];
}

export function tokensOf({ usage = {} }) {
  const details = usage.prompt_tokens_details ?? usage.input_tokens_details;
  return {
    input: usage.inputTokens ?? usage.prompt_tokens ?? usage.input_tokens ?? 10,
    output: usage.outputTokens ?? usage.completion_tokens ?? usage.output_tokens ?? 5,
    cached: usage.cachedTokens ?? details?.cached_tokens ?? 0,
  };
}
