import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import type Database from 'libsql';
import { z } from 'zod';
import type { Vault } from './redaction.js';

const MAX_VALUES_PER_USER = 1000;

const sealedRow = z.object({ sealed: z.string() }).optional();

/** Keeps the values behind placeholders, encrypted, so that the database alone gives none away. */
export function createVault(db: Database.Database, secret: string): Vault & { erase(userId: string): void } {
  if (secret.length < 32) throw new Error("The vault's secret must have at least 32 characters.");
  db.exec(
    'CREATE TABLE IF NOT EXISTS vault (user_id TEXT, placeholder TEXT, sealed TEXT, UNIQUE (user_id, placeholder))',
  );
  const select = db.prepare('SELECT sealed FROM vault WHERE user_id = ? AND placeholder = ?');
  const insert = db.prepare('INSERT OR IGNORE INTO vault VALUES (?, ?, ?)');
  const removeOldest = db.prepare(`DELETE FROM vault WHERE rowid IN
    (SELECT rowid FROM vault WHERE user_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ${MAX_VALUES_PER_USER})`);
  const removeAll = db.prepare('DELETE FROM vault WHERE user_id = ?');
  const derive = (...parts: string[]) => createHmac('sha256', secret).update(JSON.stringify(parts)).digest();

  return {
    hash: (userId, value) => derive('hash', userId, value),
    put(userId, placeholder, value) {
      const iv = randomBytes(12);
      const cipher = createCipheriv('aes-256-gcm', derive('key', userId, placeholder), iv);
      const text = Buffer.concat([cipher.update(value, 'utf8'), cipher.final()]);
      const sealed = Buffer.concat([iv, cipher.getAuthTag(), text]).toString('base64');
      if (insert.run(userId, placeholder, sealed).changes > 0) removeOldest.run(userId);
    },
    get(userId, placeholder) {
      const row = sealedRow.parse(select.get(userId, placeholder));
      if (!row) return undefined;
      const bytes = Buffer.from(row.sealed, 'base64');
      const key = derive('key', userId, placeholder);
      const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, 12));
      decipher.setAuthTag(bytes.subarray(12, 28));
      return Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]).toString();
    },
    erase: (userId) => void removeAll.run(userId),
  };
}
