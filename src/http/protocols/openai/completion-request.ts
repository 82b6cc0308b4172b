import { z } from 'zod';
import { type CallerContext, type ChatRequest, timeZoneSchema } from '../../../router/chat-request.js';
import type { ToolSpec } from '../../../tools/registry.js';
import {
  type CallerHistory,
  type HistoryEntry,
  type HistoryLimits,
  readCallerHistory,
} from '../caller-history.js';
import { type FilePart, fileAt, textOfParts } from '../content-parts.js';

// Providers take 128 tools, and one place is kept for the assistant's own.
const MAX_TOOLS = 127;

const part = z.object({
  type: z.string().describe('`text`, and in a user message `image_url` and `file`.'),
  text: z.string().optional(),
  image_url: z
    .union([z.object({ url: z.string() }), z.string()])
    .nullish()
    .describe('A `data:` URL. No other is fetched.'),
  file: z.object({ file_data: z.string().nullish(), filename: z.string().nullish() }).nullish(),
});
const content = z.union([z.string(), z.array(part)], {
  error: 'must be a string or a list of text, image_url and file parts',
});
const jsonObject = z.record(z.string(), z.unknown());
const functionType = z.literal('function', { error: 'only "function" is supported' }).optional();

const message = z.discriminatedUnion(
  'role',
  [
    z.object({ role: z.enum(['system', 'developer', 'user']), content }),
    z.object({
      role: z.literal('assistant'),
      content: content.nullish(),
      refusal: z.string().nullish(),
      tool_calls: z
        .array(
          z.object({
            id: z.string(),
            function: z.object({ name: z.string(), arguments: z.union([z.string(), jsonObject]).nullish() }),
          }),
        )
        .nullish(),
    }),
    z.object({ role: z.literal('tool'), tool_call_id: z.string(), content: content.nullish() }),
  ],
  { error: 'must be a message whose role is system, developer, user, assistant or tool' },
);

// OpenAI refuses these too. Flattening them for a provider takes time out of all proportion to their size.
const parameters = z
  .looseObject({ type: z.literal('object').optional() })
  .refine((schema) => !['anyOf', 'oneOf', 'allOf', '$ref'].some((keyword) => keyword in schema), {
    error: 'must not have anyOf, oneOf, allOf or $ref at its top level',
  });

const tool = z.object({
  type: functionType,
  function: z.object({
    name: z.string().regex(/^[\w-]{1,64}$/, { error: 'must be 1 to 64 letters, digits, "_" or "-"' }),
    description: z.string().nullish(),
    parameters: parameters.nullish(),
  }),
});

export const completionRequestSchema = z.object({
  model: z.string().nullish().describe('Any name. The assistant answers whatever it is.'),
  messages: z.array(message).min(1),
  stream: z.boolean().nullish(),
  stream_options: z.object({ include_usage: z.boolean().nullish() }).nullish(),
  tools: z
    .array(tool)
    .max(MAX_TOOLS)
    .refine((tools) => new Set(tools.map((each) => each.function.name)).size === tools.length, {
      error: 'must each have a name of their own',
    })
    .nullish()
    .describe('Tools that the caller runs. Calls to them come back as `tool_calls`.'),
  tool_choice: z
    .union(
      [
        z.enum(['auto', 'none', 'required']),
        z.object({ type: functionType, function: z.object({ name: z.string() }) }),
      ],
      { error: 'must be "auto", "none", "required" or {"type": "function", "function": {"name": "..."}}' },
    )
    .nullish(),
  parallel_tool_calls: z.boolean().nullish(),
  response_format: z
    .discriminatedUnion('type', [
      z.object({ type: z.enum(['text', 'json_object']) }),
      z.object({ type: z.literal('json_schema'), json_schema: z.object({ schema: jsonObject.optional() }) }),
    ])
    .nullish(),
  temperature: z.number().min(0).max(2).nullish(),
  max_completion_tokens: z.int().positive().nullish(),
  max_tokens: z.int().positive().nullish(),
  n: z.literal(1, { error: 'must be 1, because a turn may have side effects' }).nullish(),
  timeZone: timeZoneSchema,
});

export type CompletionRequest = z.output<typeof completionRequestSchema>;

/** A request in the router's terms. */
export interface CompletionTurn
  extends Pick<CallerHistory, 'message' | 'attachments' | 'progress' | 'lastResults'> {
  settings: Pick<ChatRequest, 'stream' | 'timeZone' | 'toolChoice' | 'parallelToolCalls' | 'responseSchema'>;
  caller: CallerContext;
}

export function turnOf(request: CompletionRequest, limits: HistoryLimits): CompletionTurn {
  const { history, files, instructions, ...rest } = readCallerHistory(request.messages.map(entryOf), limits);
  const choice = request.tool_choice ?? undefined;
  return {
    ...rest,
    settings: {
      stream: request.stream ?? false,
      timeZone: request.timeZone,
      toolChoice: typeof choice === 'object' ? { name: choice.function.name } : choice,
      parallelToolCalls: request.parallel_tool_calls ?? undefined,
      responseSchema: responseSchemaOf(request),
    },
    caller: {
      history,
      files,
      instructions,
      tools: request.tools?.map(specOf),
      temperature: request.temperature ?? undefined,
      maxOutputTokens: request.max_completion_tokens ?? request.max_tokens ?? undefined,
    },
  };
}

export function responseSchemaOf({ response_format: format }: CompletionRequest) {
  if (!format || format.type === 'text') return undefined;
  return (format.type === 'json_schema' && format.json_schema.schema) || { type: 'object' };
}

function entryOf(given: z.output<typeof message>): HistoryEntry {
  const parts = Array.isArray(given.content) ? given.content : [{ type: 'text', text: given.content ?? '' }];
  const text = textOfParts(parts);
  if (given.role === 'tool') return { role: 'tool', callId: given.tool_call_id, content: text };
  if (given.role !== 'assistant') {
    const files = parts.filter(({ type }) => type !== 'text').map(fileOf);
    return { role: given.role === 'user' ? 'user' : 'system', text, files };
  }
  const calls = (given.tool_calls ?? []).map(({ id, function: { name, arguments: args } }) => ({
    id,
    name,
    arguments: typeof args === 'string' ? args : JSON.stringify(args ?? {}),
  }));
  return { role: 'assistant', text: text || (given.refusal ?? ''), calls };
}

function fileOf({ type, image_url: image, file }: z.output<typeof part>): FilePart {
  if (type === 'image_url') return fileAt(typeof image === 'string' ? image : image?.url);
  if (type !== 'file')
    return { refusal: `is a part of type ${JSON.stringify(type.slice(0, 50))}, which is not supported` };
  if (file?.file_data) return { mediaType: '', data: file.file_data, name: file.filename };
  return { refusal: 'has no file_data. This server keeps no uploads, so send the data itself' };
}

function specOf({ function: { name, description, parameters } }: z.output<typeof tool>): ToolSpec {
  return {
    name,
    description: description ?? '',
    parameters: { type: 'object', properties: {}, ...parameters },
  };
}
