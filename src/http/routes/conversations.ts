import { deleteConversation, readConversation } from '../../router/history/conversations.js';
import { userOf } from '../auth/access.js';
import { pageQuery, parseQuery } from '../query.js';
import { sendJson } from '../send-json.js';
import type { RouteContext } from './route-context.js';

export const conversationsQuery = pageQuery(20);
export const turnsQuery = pageQuery(500);

export function addConversationRoutes({ app, engine, access }: RouteContext): void {
  app.get('/conversations', access.user, async (req, res) => {
    const { store } = await engine.services;
    sendJson(res, await store.listConversations(userOf(res).id, parseQuery(conversationsQuery, req)));
  });

  app.get('/conversations/:id', access.user, async (req, res) => {
    const page = parseQuery(turnsQuery, req);
    sendJson(res, await readConversation(await engine.services, userOf(res), String(req.params.id), page));
  });

  app.delete('/conversations/:id', access.user, async (req, res) => {
    await deleteConversation(await engine.services, userOf(res), String(req.params.id));
    res.status(204).end();
  });
}
