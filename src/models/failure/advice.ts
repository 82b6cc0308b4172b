import type { Target } from '../endpoint.js';
import { shutdownNotice } from '../endpoint.js';
import type { ModelErrorCode } from '../model-error.js';
import { NEEDS_RESPONSES, RETIRED } from './classify.js';

export const ABOUT_THE_LIMIT = /max_(completion_|output_|new_)?tokens/i;

/** Which setting the operator should look at. It repeats none of the provider's words. */
export function adviceFor(code: ModelErrorCode, words: string, target: Target): string | undefined {
  const { keySetting, modelSetting, prefix, api } = target;
  const isAboutLimit = ABOUT_THE_LIMIT.test(words);
  switch (code) {
    case 'auth':
      return `Check ${keySetting}${Object.keys(target.headers).length > 0 ? ` and ${prefix}_HEADERS` : ''}.`;
    case 'quota':
      return `${isAboutLimit ? 'Set MAX_OUTPUT_TOKENS, or lower it, or add' : 'Add'} credit to the account behind ${keySetting}.`;
    case 'model_not_found':
      return shutdownNotice(target) ?? adviceOnModel(words, target);
    case 'tools_unsupported':
      if (!NEEDS_RESPONSES.test(words)) {
        return `Set ${modelSetting} to a model that calls tools, or turn on tool calling at its server.`;
      }
      return api === 'chat'
        ? `Set ${prefix}_API=auto.`
        : `The model needs the Responses API. Check that ${target.urlSetting} is a root that serves it.`;
    case 'empty_reply':
      return isAboutLimit
        ? 'It used up its token limit first. Raise MAX_OUTPUT_TOKENS, or lower REASONING_EFFORT.'
        : undefined;
    case 'bad_request':
      return adviceOnRequest(words, target);
    default:
      return undefined;
  }
}

function adviceOnModel(words: string, { modelSetting, urlSetting, prefix, api, vendor }: Target): string {
  if (RETIRED.test(words)) return `The model has been retired. Set ${modelSetting} to a current one.`;
  const advice = `Check ${modelSetting}, and that ${urlSetting} is the API's root, which usually ends in /v1.`;
  return api === 'responses' && vendor !== 'openai'
    ? `${advice} If it has no Responses API, set ${prefix}_API=chat.`
    : advice;
}

function adviceOnRequest(words: string, { extraBody = {}, prefix }: Target): string | undefined {
  const named = new Set(words.split(/\W+/));
  if (Object.keys(extraBody).some((name) => named.has(name))) return `Check ${prefix}_EXTRA_BODY.`;
  if (ABOUT_THE_LIMIT.test(words)) return 'Check MAX_OUTPUT_TOKENS.';
  return /reasoning[_. ]effort/i.test(words) ? 'Check REASONING_EFFORT.' : undefined;
}
