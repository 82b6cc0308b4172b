import { readFileSync } from 'node:fs';
import Libsql from 'libsql';
import { expect, test } from 'vitest';
import { after, NOON, open, PAGE, setDate, tempFile, turnOf, write } from './fixtures.js';
import { releasedSuite } from './suite/released.js';

function restore(...dumps) {
  const path = tempFile();
  const old = new Libsql(path);
  for (const dump of dumps) old.exec(readFileSync(new URL(dump, import.meta.url), 'utf8'));
  old.close();
  return path;
}

releasedSuite(() => restore('release-0.1.0.sql', 'release-0.1.0-turns.sql'));

test('a database of release 0.1.0 opens with everything in it', async () => {
  const path = restore('release-0.1.0.sql');
  setDate(NOON);
  const store = await open(path);

  const userId = 'ann\0';
  const { last, earlier } = await store.loadWindow(userId, 'c1', 100);
  expect(last).toEqual(turnOf({ turnId: 't2', conversationId: 'c1', userId, position: 2 }));
  expect(earlier).toEqual([{ tokens: 10, transcript: '{"transcript":"hello"}' }]);
  expect(await store.findAnswer(userId, 'k'.repeat(300))).toEqual({ requestHash: 'hash', answer: '{}' });
  await write(store, after(last));
  expect((await store.listConversations(userId, PAGE)).conversations).toMatchObject([
    { title: 'First\0', turnCount: 3 },
  ]);

  // The searches took 100 to 399 ms, and the first three were made just before noon.
  const [search, queued] = await store.toolAnalytics({});
  expect(search).toMatchObject({ totalCalls: 300, avgDurationMs: 249.5, refused: { forbidden: 1 } });
  expect(Math.abs(search.p50DurationMs / 249 - 1)).toBeLessThan(0.02);
  expect(queued).toMatchObject({ tool: 'queued', errors: 1 });
  expect(await store.toolAnalytics({ since: NOON - 9, until: NOON })).toMatchObject([{ p50DurationMs: 101 }]);
  expect(await store.turnAnalytics({})).toMatchObject({
    total: { turns: 1, inputTokens: 100, costUsd: 0.1, servedBy: { primary: 1 }, fastPath: { agreed: 1 } },
    recent: [{ turnId: 't1', durationMs: 100, modelCalls: 2, costUsd: 0.1 }],
  });
});
