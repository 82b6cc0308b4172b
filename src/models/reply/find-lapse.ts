import type { ModelReply, ModelRequest, Warning } from '../model.js';
import type { ModelError } from '../model-error.js';
import { demandOf, permits } from '../request/encode-request.js';

const MAX_REASON_CHARS = 400;

const CALL_MARKUP =
  /<(?:tool_call|function_call|function=|\|python_tag\||\|tool_call|｜tool▁call)|\[TOOL_CALLS\]|^\s*(?:```\w*\s*)?(?:\[\s*)?\{\s*"(?:name|type)"[\s\S]{0,200}"(?:arguments|parameters)"/;

/** A reply that can be used, but is not what was asked for. */
export interface Lapse {
  /** Goes with the reply if it is used after all. */
  warning: Warning;
  retryWith?: ModelRequest;
}

export function findLapse(request: ModelRequest, reply: ModelReply, retriesMade: number): Lapse | undefined {
  const { toolChoice, tools, instructions } = request;
  const { text, calls } = reply.message;
  if (calls.length > 0 || tools.length === 0 || toolChoice === 'none' || reply.finish === 'refusal') return;

  if (toolChoice !== 'auto') {
    return {
      warning: { code: 'tool_choice_ignored', message: 'The model did not call a tool, although it had to.' },
      retryWith: {
        ...request,
        instructions: `${instructions}\n\n${demandOf(toolChoice)}`,
        tools: tools.filter(({ name }) => permits(toolChoice, name)),
      },
    };
  }
  if (request.outputSchema || !CALL_MARKUP.test(text) || !tools.some(({ name }) => text.includes(name)))
    return;
  return {
    warning: {
      code: 'tool_call_as_text',
      message: 'The model wrote a tool call as text, so it was not run.',
    },
    // Asked again once, and with no nudge: the text may be a quotation, which must not become an action.
    retryWith: retriesMade === 0 ? request : undefined,
  };
}

/** The request again, telling the model why its call was turned down. */
export function withFailureFedBack(request: ModelRequest, { detail, message }: ModelError): ModelRequest {
  const reason = (detail ?? message).slice(0, MAX_REASON_CHARS);
  const advice = request.toolChoice === 'none' ? 'Answer without tools.' : 'Correct it and try again.';
  const text = `(Your last tool call was rejected and did not run: ${reason} ${advice})`;
  return { ...request, messages: [...request.messages, { role: 'user', text }] };
}
