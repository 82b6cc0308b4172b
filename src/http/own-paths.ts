import type { Express, RequestHandler } from 'express';

const firstSegment = (path: string) => path.split('/', 2)[1]?.toLowerCase();

/** Mounted, the app leaves other paths to its host, with none of its own headers or refusals on them. */
export function skipHostPaths(app: Express, staticPaths: readonly string[]): RequestHandler {
  let own: Set<string | undefined> | undefined;
  return (req, _res, next) => {
    if (!('parent' in app)) return next();
    own ??= new Set(
      [...app.router.stack.flatMap(({ route }) => route?.path ?? []), ...staticPaths].map(firstSegment),
    );
    if (own.has(firstSegment(req.path))) next();
    else next('router');
  };
}
