import cors from 'cors';
import express, { type Express } from 'express';
import helmet from 'helmet';
import { parseSettings } from '../config.js';
import { messageOf, RequestError, SetupError } from '../errors.js';
import { Engine, type RouterOptions } from '../router/engine.js';
import { cutText } from '../tools/shorten-json.js';
import { type Authenticate, createAccess } from './auth/access.js';
import { localOnly } from './auth/open-mode.js';
import { closeUnread } from './close-unread.js';
import { Metrics } from './metrics.js';
import { addOpenApiRoute } from './openapi/openapi.js';
import { skipHostPaths } from './own-paths.js';
import { errorHandler } from './problem.js';
import { addAiSdkRoute } from './protocols/ai-sdk.js';
import { addMcpRoute } from './protocols/mcp.js';
import { addOpenAiRoutes } from './protocols/openai.js';
import { requestId } from './request-id.js';
import { addAdminRoutes } from './routes/admin.js';
import { addChatRoute } from './routes/chat.js';
import { addConsoleRoutes, CONSOLE_ASSETS } from './routes/console.js';
import { addConversationRoutes } from './routes/conversations.js';
import { addHealthRoutes } from './routes/health.js';
import { addToolRoutes } from './routes/tools.js';

export interface AppOptions extends RouterOptions {
  /** Takes the place of `API_KEYS` and JWTs on user routes. Admin routes still need `ADMIN_API_KEY`. */
  authenticate?: Authenticate;
}

export interface App extends Express {
  /** Optional to await. Rejects with a `SetupError` when the database cannot be opened. */
  readonly ready: Promise<void>;
  /** Lets running turns finish, then closes the database and every connection but the HTTP server's. */
  close(): Promise<void>;
}

/** An Express app to listen on, or to mount under a path. Throws a `SetupError` for a bad setting or tool. */
export function createApp(options: AppOptions): App {
  const app = express().disable('x-powered-by');
  const settings = parseSettings(options.settings);
  trustProxy(app, settings.TRUST_PROXY);
  const metrics = new Metrics();
  const engine = new Engine({ ...options, settings, monitor: metrics });
  const access = createAccess(engine, options.authenticate);

  app.use(skipHostPaths(app, [CONSOLE_ASSETS]), requestId, closeUnread);
  // TLS ends at a proxy, if anywhere; upgrading requests would break the console on plain HTTP.
  app.use(helmet({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } }));
  if (access.isOpen && !settings.ALLOW_OPEN_ACCESS) app.use(localOnly(settings.CORS_ORIGINS));
  if (settings.CORS_ORIGINS.length > 0) {
    app.use(
      cors({
        origin: settings.CORS_ORIGINS,
        exposedHeaders: ['X-Request-Id', 'Retry-After', 'X-Should-Retry'],
      }),
    );
  }

  const context = { app, engine, access };
  addChatRoute(context);
  addToolRoutes(context);
  addConversationRoutes(context);
  addAdminRoutes(context, metrics);
  addHealthRoutes(context);
  addOpenAiRoutes(context);
  addAiSdkRoute(context);
  addMcpRoute(context);
  addOpenApiRoute(context);
  addConsoleRoutes(context);

  app.use((req, _res, next) =>
    next(
      'parent' in app
        ? undefined
        : new RequestError('not_found', `There is no route ${req.method} ${cutText(req.path, 100)}.`),
    ),
  );
  app.use(errorHandler(engine.log));

  const ready = engine.services.then(() => {});
  ready.catch(() => {});
  return Object.assign(app, { ready, close: () => engine.close() });
}

/** As Express takes it: true or false, a number of hops, or addresses and subnets. */
function trustProxy(app: Express, setting: string | undefined): void {
  if (setting === undefined) return;
  try {
    app.set('trust proxy', /^(true|false|\d+)$/i.test(setting) ? JSON.parse(setting.toLowerCase()) : setting);
  } catch (error) {
    throw new SetupError(`TRUST_PROXY must be true, a number of hops, or addresses: ${messageOf(error)}.`);
  }
}
