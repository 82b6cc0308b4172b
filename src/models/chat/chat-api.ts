import type { Api } from '../api.js';
import type { AssistantMessage, Message } from '../message.js';
import type { Plan } from '../request/plan.js';
import { type CallData, dataFor, WireIds } from '../request/replay.js';
import { createToolEncoder } from '../request/tool-encoder.js';
import { ChatReader } from './chat-reader.js';

const LONGEST_CALL_ID = 40;

// Google's stand-in for the signature of a call that another model made.
const BLANK_SIGNATURE = {
  extra_content: { google: { thought_signature: 'skip_thought_signature_validator' } },
};

/** Chat Completions. */
export const chatApi: Api = {
  path: '/chat/completions',
  // Here `strict` is off by default, and some servers do not know the field.
  encodeTool: createToolEncoder((tool, strict) => ({
    type: 'function',
    function: { ...tool, strict: strict || undefined },
  })),
  readerFor: (draft) => new ChatReader(draft),

  bodyOf(plan) {
    const { dialect, instructions, toolChoice, format, stream, maxOutputTokens } = plan;
    const ids = new WireIds(plan, LONGEST_CALL_ID);
    const messages = plan.messages.map((message) => wireMessage(message, plan, ids));
    if (instructions) messages.unshift({ role: 'system', content: instructions });
    const hasNewLimit = dialect.has('max_completion_tokens') && !dialect.has('max_tokens');
    return {
      model: plan.model,
      messages,
      tool_choice:
        typeof toolChoice === 'object'
          ? { type: 'function', function: { name: toolChoice.name } }
          : toolChoice,
      parallel_tool_calls: plan.parallelToolCalls,
      temperature: plan.temperature,
      max_tokens: hasNewLimit ? undefined : maxOutputTokens,
      max_completion_tokens: hasNewLimit ? maxOutputTokens : undefined,
      reasoning_effort: plan.effort,
      response_format:
        format?.type === 'json_schema'
          ? { type: format.type, json_schema: { name: 'answer', strict: true, schema: format.schema } }
          : format,
      stream,
      stream_options: stream && !dialect.has('no_stream_options') ? { include_usage: true } : undefined,
    };
  },
};

function wireMessage(message: Message, plan: Plan, ids: WireIds): object {
  if (message.role === 'user') return { role: 'user', content: message.text };
  if (message.role === 'assistant') return assistantMessage(message, plan, ids);
  return { role: 'tool', tool_call_id: ids.ofResult(message.callId), content: message.content };
}

function assistantMessage({ text, calls, opaque }: AssistantMessage, plan: Plan, ids: WireIds): object {
  const { dialect } = plan;
  // In thinking mode, DeepSeek wants reasoning on every message, also on those that it did not write.
  const fields = {
    reasoning_content: dialect.has('blank_reasoning') ? ' ' : undefined,
    ...dataFor<object>(plan, opaque),
  };
  if (calls.length === 0) return { role: 'assistant', content: text, ...fields };
  const blank = dialect.has('empty_content') ? '' : null;
  return {
    role: 'assistant',
    content: text.trim() ? text : blank,
    tool_calls: calls.map((call, at) => ({
      id: ids.ofCall(call),
      type: 'function',
      function: { name: call.name, arguments: call.arguments },
      ...(at === 0 && dialect.has('blank_signature') && BLANK_SIGNATURE),
      ...dataFor<CallData>(plan, call.opaque)?.fields,
    })),
    ...fields,
  };
}
