import { digest } from '../../router/ids.js';
import { toRequestError } from '../problem.js';
import type { RouteContext } from '../routes/route-context.js';
import { turnOptions } from '../turn-options.js';
import { turnOf, uiRequestSchema } from './ai-sdk/ui-request.js';
import { UiStream } from './ai-sdk/ui-stream.js';
import { checkInstructions } from './caller-history.js';
import { parseBody } from './parse-body.js';

/** The assistant for the AI SDK's `useChat`. */
export function addAiSdkRoute({ app, engine, access, bodies }: RouteContext): void {
  app.post('/chat/ui', access.user, bodies.history, async (req, res) => {
    const request = parseBody(uiRequestSchema, req.body);
    const { body, caller, continued } = turnOf(request, engine.settings.MAX_ATTACHMENT_BYTES);
    checkInstructions(caller.instructions, engine.settings);
    const stream = new UiStream(res, continued);
    try {
      const answer = await engine.chat(body, {
        // A client that lost the stream sends its approvals again, and is then told what came of them.
        idempotencyKey: body.approvals && digest(body, caller),
        ...turnOptions(req, res),
        caller,
        onEvent: (event) => stream.read(event),
      });
      stream.finish(answer);
    } catch (error) {
      if (!stream.isOpen) throw error;
      stream.fail(toRequestError(error, res, engine.log).message);
    }
  });
}
