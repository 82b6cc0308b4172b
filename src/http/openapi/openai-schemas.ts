import { z } from 'zod';
import type { Completion } from '../protocols/openai/completion.js';
import type { OpenAiError } from '../protocols/openai/error-form.js';
import { answer } from './turn-schemas.js';

const functionCall = z.object({
  id: z.string(),
  type: z.literal('function'),
  function: z.object({ name: z.string(), arguments: z.string() }),
});

const choice = z.object({
  index: z.literal(0),
  message: z.object({
    role: z.literal('assistant'),
    content: z.string().nullable(),
    refusal: z.string().nullable().describe('With `response_format`: the reply, when it is not the output.'),
    tool_calls: z.array(functionCall).optional().describe("Calls to the request's own `tools`."),
  }),
  logprobs: z.null(),
  finish_reason: z.enum(['stop', 'length', 'content_filter', 'tool_calls']),
});

export const completion = z.object({
  id: z.string(),
  object: z.literal('chat.completion'),
  created: z.number(),
  model: z.string(),
  choices: z.tuple([choice]),
  usage: z.object({
    prompt_tokens: z.number(),
    completion_tokens: z.number(),
    total_tokens: z.number(),
    prompt_tokens_details: z.object({ cached_tokens: z.number() }),
  }),
  tool_router: answer.pick({
    conversationId: true,
    turnId: true,
    status: true,
    toolCalls: true,
    servedBy: true,
    degraded: true,
    warnings: true,
  }),
}) satisfies z.ZodType<Completion>;

export const model = z.object({
  id: z.string(),
  object: z.literal('model'),
  created: z.number(),
  owned_by: z.string(),
});

export const modelList = z.object({ object: z.literal('list'), data: z.array(model) });

export const openAiError = z.object({
  error: z.object({ message: z.string(), type: z.string(), param: z.string().nullable(), code: z.string() }),
}) satisfies z.ZodType<{ error: Omit<OpenAiError['error'], 'code'> }>;
