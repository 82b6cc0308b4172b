import type { ModelRequest, Warning } from '../model.js';
import type { Usage } from './usage.js';

const SMALLEST_CONTEXT = 2048;
const LARGEST_LOCAL_CONTEXT = 32_768;
// Text averages about four characters a token, so a prompt with this many has surely lost some.
const MOST_CHARS_PER_TOKEN = 7;

/** Notices a server that cut the prompt to its context without a word: the count stops at a power of two. */
export function truncationWarning(request: ModelRequest, usage: Usage | undefined): Warning | undefined {
  const tokens = usage?.inputTokens ?? 0;
  const context = 2 ** Math.round(Math.log2(tokens));
  if (context < SMALLEST_CONTEXT || context > LARGEST_LOCAL_CONTEXT) return undefined;
  if (Math.abs(tokens - context) > context / 50 || textLengthOf(request) < tokens * MOST_CHARS_PER_TOKEN)
    return undefined;
  return {
    code: 'prompt_truncated',
    message: `The model's server seems to have read only ${tokens} tokens of the prompt. Raise its context length.`,
  };
}

/** Leaves out the opaque fields: ciphertext is no prompt text, and servers skip old reasoning. */
function textLengthOf({ instructions, tools, messages }: ModelRequest): number {
  const texts = messages.flatMap((message) => {
    if (message.role === 'tool') return message.content;
    return message.role === 'user'
      ? message.text
      : [message.text, ...message.calls.map((call) => call.arguments)];
  });
  return texts.reduce((sum, text) => sum + text.length, instructions.length + JSON.stringify(tools).length);
}
