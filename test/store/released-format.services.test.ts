import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { createTestDatabase, runSql } from '../support/postgres.js';
import { startApp } from '../support/test-app.js';
import { setDate } from './fixtures.js';
import { releasedSuite } from './suite/released.js';

async function restore() {
  const { url, drop } = await createTestDatabase();
  onTestFinished(drop);
  await runSql(url, readFileSync(new URL('release-0.1.0-postgres.sql', import.meta.url), 'utf8'));
  return url;
}

releasedSuite(restore);

test('a request that release 0.1.0 answered is not run again after the upgrade', async () => {
  setDate(Date.parse('2026-12-19T23:00:00Z'));
  const { chat, model } = await startApp({ script: [], settings: { DATABASE_URL: await restore() } });
  expect(await chat('Look it up', { 'Idempotency-Key': 'key-1' })).toMatchObject({ response: 'Found it.' });
  expect(model.requests).toEqual([]);
});
