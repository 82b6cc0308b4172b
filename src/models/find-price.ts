import { calcPrice, type ModelPrice, type PriceOptions } from '@pydantic/genai-prices';
import { LRUCache } from 'lru-cache';
import type { Target } from './endpoint.js';
import type { TokenCounts } from './reply/wire-values.js';

/** The cost of a request in US dollars, if the model's price is known. */
export type Price = (tokens: TokenCounts, serviceTier: unknown) => number | undefined;

// A hook may name any tier.
const MAX_TIERS = 8;

/** Looks the model up in the bundled list. A gateway that is not listed is taken to charge the maker's price. */
export function findPrice({ model, url, vendor }: Target): Price {
  if (vendor === 'ollama') return () => undefined;
  const byTier = new LRUCache<string, { rates: ModelPrice | undefined }>({
    max: MAX_TIERS,
    memoMethod(tier) {
      const priceContext = tier === 'auto' ? undefined : { service_tier: tier };
      const lookUp = (options: PriceOptions) =>
        calcPrice({}, model, { ...options, priceContext })?.model_price;
      return {
        rates: lookUp({ providerApiUrl: url.href }) ?? lookUp({}) ?? lookUp({ providerId: 'openai' }),
      };
    },
  });
  return ({ inputTokens, outputTokens, cachedTokens, cacheWriteTokens }, serviceTier) => {
    const { rates } = byTier.memo(typeof serviceTier === 'string' ? serviceTier : 'auto');
    if (!rates) return undefined;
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
