import type { Settings } from '../config.js';

/** Who picks the tools, in words, in the order that they are asked. */
export function describeRouting(settings: Settings): string {
  const { OPENAI_API_KEY, OPENAI_BASE_URL, MODEL, FALLBACK_MODEL, FALLBACK_BASE_URL } = settings;
  const at = (url: string | undefined) => (url ? new URL(url).host : 'OpenAI');
  const hasProvider = Boolean(OPENAI_API_KEY || OPENAI_BASE_URL);
  const models = [
    hasProvider && `${MODEL} at ${at(OPENAI_BASE_URL)}`,
    FALLBACK_MODEL &&
      (hasProvider || FALLBACK_BASE_URL) &&
      `${FALLBACK_MODEL} at ${at(FALLBACK_BASE_URL ?? OPENAI_BASE_URL)}`,
  ].filter(Boolean);
  return models.length > 0
    ? [...models, 'the embedded router'].join(', then ')
    : 'the embedded router (set OPENAI_API_KEY or OPENAI_BASE_URL for a model)';
}
