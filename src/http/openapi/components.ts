import { z } from 'zod';
import { chatRequestSchema } from '../../router/chat-request.js';
import { uiRequestSchema } from '../protocols/ai-sdk/ui-request.js';
import { completionRequestSchema } from '../protocols/openai/completion-request.js';
import { toolAnalytics, turnAnalytics } from './analytics-schemas.js';
import { learning } from './learning-schemas.js';
import { completion, model, modelList, openAiError } from './openai-schemas.js';
import { assistant, health, problem, readiness, toolList } from './service-schemas.js';
import { answer, conversation, conversationList, toolCall, trace, turn } from './turn-schemas.js';

const SCHEMAS = {
  ChatRequest: chatRequestSchema,
  CompletionRequest: completionRequestSchema,
  UiRequest: uiRequestSchema,
  Answer: answer,
  Assistant: assistant,
  Completion: completion,
  Conversation: conversation,
  ConversationList: conversationList,
  Health: health,
  Learning: learning,
  Model: model,
  ModelList: modelList,
  OpenAiError: openAiError,
  Problem: problem,
  Readiness: readiness,
  ToolAnalytics: toolAnalytics,
  ToolCall: toolCall,
  ToolList: toolList,
  Trace: trace,
  Turn: turn,
  TurnAnalytics: turnAnalytics,
};

export type SchemaName = keyof typeof SCHEMAS;

export const pointerTo = (name: string) => `#/components/schemas/${name}`;

/** Objects are left open: requests may hold unknown fields, and a later release may add to a response. */
export function componentSchemas() {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(SCHEMAS)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, { io: 'input', uri: pointerTo });
  return Object.fromEntries(
    Object.entries(schemas).map(([name, { $id: _uri, $schema: _dialect, ...schema }]) => [name, schema]),
  );
}
