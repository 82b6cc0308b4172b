import type { RequestError } from '../../../errors.js';

export interface OpenAiError {
  error: { message: string; type: string; param: string | null; code: RequestError['code'] };
}

const TYPE_BY_STATUS: Record<number, string> = {
  401: 'authentication_error',
  403: 'permission_error',
  429: 'rate_limit_error',
};

/** The router names a field as `POST /chat` does. */
const OPENAI_WORDING: [RegExp, string][] = [
  [/^message: /, 'messages: the last user message '],
  [/^attachments(\.\d+)?: /, 'messages: '],
  [/^toolChoice:/, 'tool_choice:'],
  [/^responseSchema /, 'response_format: the schema '],
];

export function openAiErrorOf({ status, code, message: ours }: RequestError): OpenAiError {
  const message = OPENAI_WORDING.reduce((text, [field, theirs]) => text.replace(field, theirs), ours);
  const usual = TYPE_BY_STATUS[status] ?? (status >= 500 ? 'server_error' : 'invalid_request_error');
  const type = code === 'budget_exceeded' ? 'insufficient_quota' : usual;
  return { error: { message, type, param: /^([a-z][\w.]*): /.exec(message)?.[1] ?? null, code } };
}
