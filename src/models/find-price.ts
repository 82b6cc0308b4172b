import { calcPrice, type ModelPrice, type PriceOptions } from '@pydantic/genai-prices';
import type { Target } from './endpoint.js';
import type { Usage } from './reply/usage.js';

/** The cost of a request in US dollars. */
export type Price = (usage: Usage) => number;

/** Looks the model up in the bundled list. A gateway that is not listed is taken to charge the maker's price. */
export function findPrice({ model, url, vendor, extraBody }: Target): Price | undefined {
  if (vendor === 'ollama') return undefined;
  const tier = extraBody?.service_tier;
  const priceContext = typeof tier === 'string' && tier !== 'auto' ? { service_tier: tier } : undefined;
  const lookUp = (options: PriceOptions) => calcPrice({}, model, { ...options, priceContext })?.model_price;
  const rates = lookUp({ providerApiUrl: url.href }) ?? lookUp({}) ?? lookUp({ providerId: 'openai' });
  if (!rates) return undefined;
  return ({ inputTokens, outputTokens, cachedTokens, cacheWriteTokens }) => {
    const cost = (tokens: number, rate: ModelPrice[string]) => (tokens * rateAt(inputTokens, rate)) / 1e6;
    return (
      cost(inputTokens - cachedTokens - cacheWriteTokens, rates.input_mtok) +
      cost(cacheWriteTokens, rates.cache_write_mtok ?? rates.input_mtok) +
      cost(cachedTokens, rates.cache_read_mtok ?? rates.input_mtok) +
      cost(outputTokens, rates.output_mtok) +
      rateAt(inputTokens, rates.requests_kcount) / 1000
    );
  };
}

/** The length of the prompt picks the tier for all of a request's tokens. */
function rateAt(inputTokens: number, rate: ModelPrice[string] = 0): number {
  if (typeof rate === 'number') return rate;
  return rate.tiers.findLast(({ start }) => inputTokens > start)?.price ?? rate.base;
}
