import type { RouteContext } from '../routes/route-context.js';
import { sendJson } from '../send-json.js';

/** The document and its schemas load on the first request. */
export function addOpenApiRoute({ app }: RouteContext): void {
  app.get('/openapi.json', async (req, res) => {
    const { DOCUMENT } = await import('./document.js');
    // A relative URL is right behind any proxy, and `baseUrl` is the path that the app is mounted under.
    sendJson(res, { ...DOCUMENT, servers: [{ url: req.baseUrl || '/' }] });
  });
}
