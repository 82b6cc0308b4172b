// CPU time and memory of the store's per-turn calls, on SQLite on disk. Exits 1 if memory grows.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTick } from 'node:timers/promises';
import { newId } from '../src/router/new-id.js';
import { openStore } from '../src/store/open-store.js';
import { sampleWrite } from './scale/sample-write.js';

const MOST_GROWTH_MB = 20;

const folder = mkdtempSync(join(tmpdir(), 'tool-router-store-cost-'));
const store = await openStore({
  url: join(folder, 'store.db'),
  retentionDays: 0,
  maxLockMs: 1000,
  log: console,
});
const kilobyte = JSON.stringify({ text: 'word '.repeat(200) });

const writeTurn = (place = {}) => store.writeTurn(sampleWrite(kilobyte, place));

/** Prints the CPU time of one call, and returns the resident megabytes afterwards. */
async function measure(name: string, calls: number, together: number, call: () => Promise<unknown>) {
  const before = process.cpuUsage();
  for (let done = 0; done < calls; done += together) {
    await Promise.all(Array.from({ length: together }, () => call()));
    await nextTick();
  }
  const { user, system } = process.cpuUsage(before);
  const megabytes = Math.round(process.memoryUsage.rss() / 2 ** 20);
  console.log(`${name.padEnd(40)}${((user + system) / calls / 1000).toFixed(3)} ms  ${megabytes} MB`);
  return megabytes;
}

try {
  const conversationId = newId();
  for (let position = 1; position < 20; position++) await writeTurn({ conversationId, position });
  const loadWindow = () => store.loadWindow('sample', conversationId, 8000);
  const both = () => Promise.all([writeTurn(), loadWindow()]);

  const warm = await measure('warm-up', 20_000, 8, both);
  await measure('writeTurn, alone', 10_000, 1, writeTurn);
  await measure('writeTurn, 8 at once', 10_000, 8, writeTurn);
  await measure('loadWindow at turn 20', 10_000, 8, loadWindow);
  const growth = (await measure('both, 100,000 times', 100_000, 8, both)) - warm;
  console.log(`Memory grew by ${growth} MB after the warm-up (at most ${MOST_GROWTH_MB}).`);
  if (growth > MOST_GROWTH_MB) process.exitCode = 1;
} finally {
  await store.close();
  rmSync(folder, { recursive: true });
}
