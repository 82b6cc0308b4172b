import type { Usage } from '../router/answer.js';

export function describeUsage({ modelCalls, inputTokens, outputTokens, costUsd }: Usage): string {
  const cost = costUsd === null ? 'unknown (no price for the model)' : `$${Number(costUsd.toFixed(6))}`;
  return `Model calls: ${modelCalls}. Tokens: ${inputTokens} in, ${outputTokens} out. Cost: ${cost}.`;
}
