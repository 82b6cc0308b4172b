// Puts real servers through crashes, restarts, freezes and outages under load, and checks what a turn promises.
// Usage: npm run test:crash -- [--kills 50] [--faults kill,overlap,freeze,outage] [--postgres | --database-url URL]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { createTestDatabase } from '../test/support/postgres.js';
import { checkPromises } from './crash/check.js';
import { startClients } from './crash/clients.js';
import { FAULTS } from './crash/faults.js';
import { startSite } from './crash/site.js';

const { values: flags } = parseArgs({
  options: {
    kills: { type: 'string', default: '50' },
    faults: { type: 'string', default: Object.keys(FAULTS).join() },
    postgres: { type: 'boolean' },
    'database-url': { type: 'string' },
  },
});

async function run(name: string, databaseUrl: string, ledger: string): Promise<string[]> {
  const { rounds = Number(flags.kills), env, strike } = FAULTS[name];
  const site = await startSite({ databaseUrl, env: { LEDGER: ledger, ...env } });
  const clients = startClients(site, `${name}-${process.pid}`);
  try {
    for (let round = 0; round < rounds; round++) {
      await clients.progress();
      await strike(site, clients, round);
    }
    await clients.stop();
    const { summary, broken } = await checkPromises(site, clients, ledger, {
      expectInterrupted: name === 'kill',
    });
    console.log(`${name} x ${rounds}: ${summary}, ${broken.length} faults`);
    return broken;
  } finally {
    await site.close();
  }
}

const names = flags.faults.split(',');
const unknown = names.find((name) => !(name in FAULTS));
if (unknown) throw new Error(`--faults has no "${unknown}". Choose from ${Object.keys(FAULTS).join(', ')}.`);

const folder = mkdtempSync(join(tmpdir(), 'tool-router-crash-'));
const scratch = flags.postgres ? await createTestDatabase() : undefined;
const broken: string[] = [];
try {
  const databaseUrl = scratch?.url ?? flags['database-url'] ?? join(folder, 'chat.db');
  for (const name of names) broken.push(...(await run(name, databaseUrl, join(folder, `${name}.ledger`))));
} finally {
  await scratch?.drop();
  rmSync(folder, { recursive: true });
}
for (const fault of broken.slice(0, 20)) console.error(fault);
process.exit(broken.length > 0 ? 1 : 0);
