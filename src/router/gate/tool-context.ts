import type { Span } from '@opentelemetry/api';
import type { Embed } from '../../models/embed.js';
import type { Message } from '../../models/message.js';
import { askUntilValid, outputWarningCode } from '../../models/structured/ask-until-valid.js';
import {
  labelInstruction,
  labelReader,
  type OutputReader,
  valueReader,
} from '../../models/structured/read-output.js';
import { EMBEDDER, type EmbeddingContext } from '../../models/tool-embedder.js';
import type { Generate, Generated, GenerateOptions } from '../../tools/generate.js';
import { LOG_HIDDEN, type LoggingContext } from '../../tools/hidden-error.js';
import { compileSchema } from '../../tools/schema.js';
import type { SchemaSource } from '../../tools/schema-types.js';
import type { Deadline } from '../deadline.js';
import { askLadder, providerRungs, type Rung, reserveOf } from '../ladder.js';
import type { GateScope } from './gate-scope.js';

interface RunningCall {
  callId: string;
  deadline: Deadline;
  span: Span;
  logHidden(thrown: unknown): void;
}

type AnyGenerateOptions = GenerateOptions & { schema?: SchemaSource; labels?: readonly string[] };

export function createToolContext(call: RunningCall, scope: GateScope): EmbeddingContext & LoggingContext {
  const { embed } = scope.services.providers;
  return {
    user: scope.user,
    get signal() {
      return call.deadline.signal;
    },
    callId: call.callId,
    conversationId: scope.conversationId,
    generate: ((options: AnyGenerateOptions) => generate(options, call, scope)) as Generate,
    [EMBEDDER]: embed && accountedEmbed(embed, call, scope),
    [LOG_HIDDEN]: call.logHidden,
  };
}

async function generate(
  options: AnyGenerateOptions,
  call: RunningCall,
  scope: GateScope,
): Promise<Generated<unknown>> {
  const { ledger, failedModels } = scope;
  const chosen = chooseRungs(options.model, scope);
  if (chosen.length === 0)
    return { ok: false, error: { code: 'no_model', message: 'No model is configured.' } };

  let rungs = chosen.filter(({ model }) => !failedModels.has(model));
  const { labels, prompt, temperature } = options;
  const schema = options.schema && compileSchema(options.schema);
  const asText: OutputReader<string> = (text) => ({ ok: true, value: text.trim() });
  const read: OutputReader<unknown> = schema ? valueReader(schema) : labels ? labelReader(labels) : asText;
  const instructions = [options.instructions, labels && labelInstruction(labels)]
    .filter(Boolean)
    .join('\n\n');
  // The models stop short of the call's own deadline, which leaves the tool time for its fallback.
  const until = Math.min(
    scope.modelsUntil,
    call.deadline.at - reserveOf(call.deadline.at - performance.now()),
  );

  const ask = (corrections: readonly Message[]) =>
    askLadder(
      rungs,
      {
        request: {
          instructions,
          messages: [{ role: 'user', text: prompt.toWellFormed() }, ...corrections],
          tools: [],
          toolChoice: 'none',
          temperature,
          outputSchema: schema?.json,
          stream: false,
          userId: scope.user.id,
        },
        signal: call.deadline.signal,
        until,
        purpose: { callId: call.callId },
        span: call.span,
        onFailure: (failed) => {
          rungs = rungs.filter((rung) => rung !== failed);
        },
      },
      ledger,
    );

  const result = await askUntilValid(ask, read);
  if (result.ok) {
    return {
      ok: true,
      value: result.value,
      servedBy: result.reply.servedBy === 'primary' ? 'primary' : 'fallback',
    };
  }
  const { code } = result.error;
  if (code !== 'unavailable') {
    ledger.warn({ code: outputWarningCode(code), message: 'A tool got no usable output from the model.' });
  }
  return { ok: false, error: result.error };
}

function chooseRungs(name: string | undefined, { services: { providers } }: GateScope): Rung[] {
  const ladder = providerRungs(providers);
  if (name === 'primary' || name === 'fallback') return ladder.filter(({ servedBy }) => servedBy === name);
  const named = name === undefined || name === providers.primary?.name ? undefined : providers.named(name);
  return named ? [{ servedBy: 'primary', model: named }, ...ladder] : ladder;
}

function accountedEmbed(embed: Embed, { callId, span }: RunningCall, { ledger }: GateScope): Embed {
  return (texts, { signal }) =>
    embed(texts, { signal, onAttempt: (attempt) => ledger.noteAttempt(attempt, { callId }, span) }).catch(
      (error) => {
        ledger.embeddingsFailed(error);
        throw error;
      },
    );
}
