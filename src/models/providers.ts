import { LRUCache } from 'lru-cache';
import type { Settings } from '../config.js';
import { createEmbed, type Embed } from './embed.js';
import { DEFAULT_MODEL, type Endpoint, fallbackEndpoint, firstEndpoint } from './endpoint.js';
import { Network } from './http/network.js';
import type { Model } from './model.js';
import { RemoteModel } from './remote-model.js';

const MAX_NAMED_MODELS = 32;

export interface ProviderModel extends Model {
  /** Whether its breaker is open. */
  isOpen(): boolean;
}

export interface Providers {
  primary?: ProviderModel;
  fallback?: ProviderModel;
  /** Another model of the first provider. */
  named(model: string): ProviderModel | undefined;
  embed?: Embed;
  close(): Promise<void>;
}

/** The configured models. Nothing heavy is loaded here, and with no model configured nothing ever is. */
export function createProviders(settings: Settings, options: { fetch?: typeof fetch } = {}): Providers {
  const { FALLBACK_MODEL, EMBEDDING_MODEL } = settings;
  const network = new Network(options.fetch);
  const first = firstEndpoint(settings);
  const second = fallbackEndpoint(settings, first);
  // At another provider, a deployment or an alias may go by the earlier default's name.
  const MODEL = settings.MODEL ?? (first?.vendor === 'openai' ? DEFAULT_MODEL : 'gpt-4o');

  function modelAt(endpoint: Endpoint, model: string, modelSetting: string): ProviderModel {
    return new RemoteModel(network.clientFor({ ...endpoint, model, modelSetting }), settings);
  }

  const primary = first && modelAt(first, MODEL, 'MODEL');
  const fallback = second && FALLBACK_MODEL ? modelAt(second, FALLBACK_MODEL, 'FALLBACK_MODEL') : undefined;
  const embeddings =
    first && EMBEDDING_MODEL
      ? network.clientFor({
          ...first,
          extraBody: undefined,
          model: EMBEDDING_MODEL,
          modelSetting: 'EMBEDDING_MODEL',
        })
      : undefined;
  const others =
    first &&
    new LRUCache<string, ProviderModel>({
      max: MAX_NAMED_MODELS,
      memoMethod: (model) => modelAt(first, model, 'the model that the assistant names'),
    });
  if (primary || fallback) network.preload();

  return {
    primary,
    fallback,
    named: (model) => (model === MODEL ? primary : others?.memo(model)),
    embed: embeddings && createEmbed(embeddings, settings.MODEL_TIMEOUT_MS),
    close: () => network.close(),
  };
}
