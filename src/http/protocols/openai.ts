import type { Request, Response } from 'express';
import { RequestError } from '../../errors.js';
import type { TurnEvent } from '../../router/answer.js';
import type { Engine } from '../../router/engine.js';
import { newId } from '../../router/ids.js';
import { errorHandler, toRequestError } from '../problem.js';
import type { RouteContext } from '../routes/route-context.js';
import { sendJson } from '../send-json.js';
import { turnOptions } from '../turn-options.js';
import { checkInstructions } from './caller-history.js';
import { ChunkStream } from './openai/chunk-stream.js';
import { completionOf } from './openai/completion.js';
import { completionRequestSchema, turnOf } from './openai/completion-request.js';
import { openAiErrorOf } from './openai/error-form.js';
import { runCompletion } from './openai/run-completion.js';
import { parseBody } from './parse-body.js';

const epochSeconds = () => Math.floor(Date.now() / 1000);

/** The assistant as an OpenAI-compatible model. */
export function addOpenAiRoutes({ app, engine, access, bodies }: RouteContext): void {
  const created = epochSeconds();
  const modelNamed = (id: string) => ({ id, object: 'model', created, owned_by: 'tool-router' });

  app.get('/v1/models', access.user, (_req, res) => {
    sendJson(res, { object: 'list', data: [modelNamed(engine.assistant.name)] });
  });
  // Every name reaches the assistant, so every name is found.
  app.get('/v1/models/:id', access.user, (req, res) => sendJson(res, modelNamed(String(req.params.id))));
  app.post('/v1/chat/completions', access.user, bodies.history, (req, res) => complete(engine, req, res));

  // Mounted, the app leaves other paths to its host.
  const served = 'There is no such route. /v1 serves POST /v1/chat/completions and GET /v1/models.';
  app.use('/v1', (_req, _res, next) =>
    next('parent' in app ? undefined : new RequestError('not_found', served)),
  );
  app.use('/v1', errorHandler(engine.log, { type: 'application/json; charset=utf-8', body: openAiErrorOf }));
}

async function complete(engine: Engine, req: Request, res: Response): Promise<void> {
  const request = parseBody(completionRequestSchema, req.body);
  const turn = turnOf(request, engine.settings);
  checkInstructions(turn.caller.instructions, engine.settings);
  const model = request.model || engine.assistant.name;
  const head = { id: `chatcmpl-${newId()}`, created: epochSeconds(), model };
  const stream = request.stream ? new ChunkStream(res, head, request) : undefined;

  let toolRan = false;
  const onEvent = (event: TurnEvent) => {
    toolRan ||= event.type === 'tool_started';
    stream?.read(event);
  };
  try {
    const answer = await runCompletion(engine, turn, { ...turnOptions(req, res), onEvent });
    if (stream) stream.finish(completionOf(head, answer));
    else sendJson(res, completionOf(head, answer));
  } catch (error) {
    if (stream?.isOpen) return stream.fail(openAiErrorOf(toRequestError(error, res, engine.log)));
    // OpenAI's SDKs repeat a request after a 409 or a 5xx, which would run the tool again.
    if (toolRan) res.setHeader('x-should-retry', 'false');
    throw error;
  }
}
