import type { Answer } from '../../router/answer.js';

/** Why the reply's text ends, in OpenAI's words. */
export function endOfText({ warnings }: Answer): 'stop' | 'length' | 'content_filter' {
  const has = (code: string) => warnings.some((warning) => warning.code === code);
  if (!has('reply_truncated') && !has('output_truncated')) return 'stop';
  return has('content_filtered') ? 'content_filter' : 'length';
}
