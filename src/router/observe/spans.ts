import { type Attributes, context, type Span, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { ModelAttempt } from '../../models/model.js';
import type { Answer } from '../answer.js';

// Spans follow the GenAI conventions and hold no text of users, tools or models.
// With no SDK registered, the API's tracer records nothing.

function start(
  name: string,
  kind: SpanKind,
  attributes: Attributes,
  parent?: Span,
  startTime?: number,
): Span {
  const within = parent ? trace.setSpan(context.active(), parent) : context.active();
  return trace.getTracer('tool-router').startSpan(name, { kind, attributes, startTime }, within);
}

export function endSpan(span: Span, errorType?: string, endTime?: number): void {
  if (errorType) span.setAttribute('error.type', errorType).setStatus({ code: SpanStatusCode.ERROR });
  span.end(endTime);
}

/** Makes the spans that `work` starts children of `span`. */
export function withinSpan<Value>(span: Span | undefined, work: () => Value): Value {
  return span?.isRecording() ? context.with(trace.setSpan(context.active(), span), work) : work();
}

export function startTurnSpan(agent: string, conversationId: string, turnId: string): Span {
  return start(`invoke_agent ${agent}`, SpanKind.INTERNAL, {
    'gen_ai.operation.name': 'invoke_agent',
    'gen_ai.agent.name': agent,
    'gen_ai.conversation.id': conversationId,
    'tool_router.turn.id': turnId,
  });
}

export function describeAnswer(span: Span | undefined, { servedBy, degraded, usage }: Answer): void {
  span?.setAttributes({
    'gen_ai.usage.input_tokens': usage.inputTokens,
    'gen_ai.usage.output_tokens': usage.outputTokens,
    'tool_router.served_by': servedBy,
    'tool_router.degraded': degraded,
  });
}

export function startToolSpan(name: string, callId: string, parent: Span | undefined): Span {
  const attributes = {
    'gen_ai.operation.name': 'execute_tool',
    'gen_ai.tool.name': name,
    'gen_ai.tool.call.id': callId,
    'gen_ai.tool.type': 'function',
  };
  return start(`execute_tool ${name}`, SpanKind.INTERNAL, attributes, parent);
}

export function recordModelSpan(attempt: ModelAttempt, parent: Span | undefined): void {
  if (!parent?.isRecording()) return;
  const attributes = {
    'gen_ai.operation.name': attempt.operation,
    'gen_ai.provider.name': attempt.provider,
    'gen_ai.request.model': attempt.model,
    'gen_ai.response.finish_reasons': attempt.finishReason ? [attempt.finishReason] : undefined,
    'gen_ai.usage.input_tokens': attempt.inputTokens,
    'gen_ai.usage.output_tokens': attempt.outputTokens,
    'gen_ai.usage.cache_read.input_tokens': attempt.cachedTokens,
  };
  const span = start(
    `${attempt.operation} ${attempt.model}`,
    SpanKind.CLIENT,
    attributes,
    parent,
    attempt.startedAt,
  );
  endSpan(span, attempt.error?.code, attempt.startedAt + attempt.durationMs);
}
