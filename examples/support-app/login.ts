import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import express, { type Request } from 'express';
import { z } from 'zod';

const SESSION_MS = 8 * 60 * 60 * 1000;
const FORM = `<!doctype html><html lang="en"><title>Sign in</title><form method="post" action="login">
<label>Handle <input name="handle" value="free-user"></label>
<label>Password <input name="password" type="password"></label> <button>Sign in</button></form>`;

const credentials = z.object({ handle: z.string(), password: z.string() });
const sha256 = (text: string) => createHash('sha256').update(text).digest();

/** Stands in for your own login: one password for all handles, and one session for each, in memory. */
export function createLogin(password: string, isKnown: (handle: string) => boolean) {
  const sessions = new Map<string, { token: Buffer; ends: number }>();
  const routes = express.Router();
  routes.get('/', (_request, response) => response.send(FORM));
  routes.post('/login', express.urlencoded(), (request, response) => {
    const given = credentials.safeParse(request.body).data;
    if (!given || !isKnown(given.handle) || !timingSafeEqual(sha256(given.password), sha256(password)))
      return response.status(401).type('text').send('Wrong handle or password.');
    const token = randomBytes(32).toString('hex');
    sessions.set(given.handle, { token: sha256(token), ends: Date.now() + SESSION_MS });
    response.cookie('session', token, { httpOnly: true, sameSite: 'strict', secure: request.secure });
    response.redirect(303, 'assistant/');
  });

  function handleOf(request: Request): string | undefined {
    const token = sha256(/(?:^|; )session=(\w+)/.exec(request.get('cookie') ?? '')?.[1] ?? '');
    return [...sessions].find(([, session]) => session.token.equals(token) && session.ends > Date.now())?.[0];
  }

  return { routes, handleOf };
}
