import type { Answer } from '../../router/answer.js';

/** Why the reply's text ends, in OpenAI's words. */
export function endOfText({ warnings }: Answer): 'stop' | 'length' | 'content_filter' {
  const has = (code: string) => warnings.some((warning) => warning.code === code);
  if (has('content_filtered')) return 'content_filter';
  return has('reply_truncated') || has('output_truncated') ? 'length' : 'stop';
}
