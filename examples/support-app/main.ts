import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { createHost } from './app.js';
import { createShop } from './shop.js';

const { env } = process;
const folder = env.DATA_DIR ?? 'data/support-app';
mkdirSync(folder, { recursive: true });

/** In production it comes from your secret store, and does not lie beside the database. */
function localSecret(): string {
  const path = join(folder, 'vault.secret');
  if (!existsSync(path)) writeFileSync(path, randomBytes(32).toString('hex'), { mode: 0o600 });
  return readFileSync(path, 'utf8');
}

const db = new Database(join(folder, 'shop.db'));
db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON');
const password = randomBytes(9).toString('base64url');
const { host, bot } = createHost({
  shop: createShop(),
  db,
  password,
  vaultSecret: env.VAULT_SECRET ?? localSecret(),
  freeModel: env.FREE_TIER_MODEL || undefined,
  settings: { DATABASE_URL: join(folder, 'assistant.db'), ...env },
});
await bot.ready;

const server = host.listen(Number(env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error) throw error;
  const address = server.address();
  const url = `http://127.0.0.1:${typeof address === 'object' && address?.port}`;
  console.log(`Serving the shop at ${url}. Sign in as free-user or pro-user, with the password ${password}`);
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, async () => {
    server.close();
    await bot.close();
    server.closeAllConnections();
    db.close();
  });
}
