import type { TurnEvent } from '../../router/answer.js';
import { EventStream } from '../event-stream.js';
import { problemOf, toRequestError } from '../problem.js';
import { sendJson } from '../send-json.js';
import { turnOptions } from '../turn-options.js';
import type { RouteContext } from './route-context.js';

export function addChatRoute({ app, engine, access, bodies }: RouteContext): void {
  app.post('/chat', access.user, bodies.message, async (req, res) => {
    const options = turnOptions(req, res);
    if (req.body?.stream !== true) return sendJson(res, await engine.chat(req.body, options));

    const stream = new EventStream(res);
    const onEvent = ({ type, data }: TurnEvent) => stream.send(JSON.stringify(data), type);
    try {
      await engine.chat(req.body, { onEvent, ...options });
    } catch (error) {
      if (!stream.isOpen) throw error;
      stream.send(JSON.stringify(problemOf(toRequestError(error, res, engine.log), res)), 'error');
    }
    stream.end();
  });
}
