import type { Target } from '../endpoint.js';
import type { Incoming } from '../http/transport.js';
import { ModelError, type ModelErrorCode } from '../model-error.js';
import { classify, NEEDS_RESPONSES } from './classify.js';
import { readComplaint } from './read-complaint.js';

const REQUEST_ID_HEADERS = ['x-request-id', 'request-id', 'apim-request-id'];
const KEY_LIKE = /\b(?:(?:sk|gsk|xai|hf|csk|org)[-_]|AIza|Bearer )[\w*.-]{6,}|\b(?=[a-z]*\d)[a-z\d]{32,}/gi;
// A placeholder such as "x" would blank out ordinary words.
const MIN_KEY_LENGTH = 6;

/** A failure as the provider or the network reported it, before it is named and made safe to show. */
export class ReportedFailure extends Error {
  readonly body: unknown;
  readonly code: ModelErrorCode | undefined;

  constructor(body: unknown, code?: ModelErrorCode) {
    super('The model request failed.');
    this.body = body;
    this.code = code;
  }
}

export function failureOf(reported: ReportedFailure, target: Target, incoming?: Incoming): ModelError {
  const complaint = readComplaint(reported.body);
  const code = reported.code ?? classify(complaint, incoming?.status ?? 200);
  const { key = '' } = target;
  const words = key.length < MIN_KEY_LENGTH ? complaint.words : complaint.words.replaceAll(key, '[secret]');
  return new ModelError(code, {
    status: incoming?.status === 200 ? (complaint.status ?? 200) : incoming?.status,
    requestId: REQUEST_ID_HEADERS.map((name) => incoming?.header(name)?.slice(0, 128)).find(Boolean),
    advice: adviceFor(code, words, target),
    detail: words.replace(KEY_LIKE, '[secret]') || undefined,
    retryAfterMs: incoming && retryAfterOf(incoming),
  });
}

function adviceFor(code: ModelErrorCode, words: string, target: Target): string | undefined {
  const { keySetting, urlSetting, modelSetting } = target;
  switch (code) {
    case 'auth':
      return `Check ${keySetting}.`;
    case 'quota':
      return `Add credit to the account behind ${keySetting}.`;
    case 'model_not_found':
      return `Check ${modelSetting}, and that ${urlSetting} is the API's root, which usually ends in /v1.`;
    case 'tools_unsupported':
      return NEEDS_RESPONSES.test(words)
        ? 'Set MODEL_API=responses.'
        : `Set ${modelSetting} to a model that calls tools, or turn on tool calling at its server.`;
    case 'bad_request':
      return /reasoning[_. ]effort/i.test(words) ? 'Check REASONING_EFFORT.' : undefined;
    default:
      return undefined;
  }
}

function retryAfterOf({ header }: Incoming): number | undefined {
  const after = header('retry-after') || undefined;
  const readings = [
    Number(header('retry-after-ms') || undefined),
    Number(after) * 1000,
    Date.parse(after ?? '') - Date.now(),
  ];
  const ms = readings.find((reading) => !Number.isNaN(reading));
  return ms === undefined ? undefined : Math.max(0, ms);
}
