import { randomUUID } from 'node:crypto';
import express from 'express';

/** The same `POST /chat` around each peer. `turn(history, onText)` resolves to the reply and the new history. */
export function serve(turn) {
  const conversations = new Map();
  const app = express().disable('etag');
  app.post('/chat', express.json(), async (req, res) => {
    const { message, conversationId = randomUUID(), stream } = req.body;
    const send = (event, data) => res.write(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
    if (stream) res.writeHead(200, { 'content-type': 'text/event-stream' });
    const input = [...(conversations.get(conversationId) ?? []), { role: 'user', content: message }];
    const { response, history } = await turn(input, stream && ((text) => send('text_delta', { text })));
    conversations.set(conversationId, history);
    if (!stream) return res.json({ conversationId, response });
    send('turn_finished', { conversationId, response });
    res.end();
  });
  const server = app.listen(0, '127.0.0.1', () =>
    console.log(`Serving at http://127.0.0.1:${server.address().port}`),
  );
  server.keepAliveTimeout = 65_000;
}
