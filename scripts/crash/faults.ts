import { setTimeout as sleep } from 'node:timers/promises';

const PAST_THE_LEASE_MS = 11_000;
const SETTLE_MS = 300;

/** Each `strike` comes at a moment that differs from round to round. With no `rounds`, `--kills` sets them. */
export const FAULTS = {
  kill: {
    // On Postgres this is also how long a dead server's locks last.
    env: { TURN_TIMEOUT_MS: '1500' },
    async strike(site, _clients, round) {
      await sleep((round * 37) % 200);
      await site.server.stop('SIGKILL');
      site.server = await site.startServer();
    },
  },

  /** The new server gets the retries while the old one is still finishing the same requests. */
  overlap: {
    rounds: 6,
    async strike(site, clients, round) {
      const [old, next] = [site.server, await site.startServer()];
      const letGo = round % 2 === 0 ? site.holdModel() : undefined;
      await sleep(SETTLE_MS + round * 7);
      const exited = old.stop('SIGTERM');
      site.server = next;
      clients.giveUp();
      await sleep(SETTLE_MS);
      letGo?.();
      await exited;
    },
  },

  /** A server is frozen until another has taken its turns over, and then goes on where it was. */
  freeze: {
    rounds: 2,
    async strike(site, clients, round) {
      const [old, next] = [site.server, await site.startServer()];
      const letGo = round % 2 === 0 ? site.holdModel() : undefined;
      await sleep(SETTLE_MS);
      old.child.kill('SIGSTOP');
      letGo?.();
      site.server = next;
      clients.giveUp();
      await sleep(PAST_THE_LEASE_MS);
      old.child.kill('SIGCONT');
      await sleep(SETTLE_MS);
      await old.stop('SIGTERM');
    },
  },

  /** The database is away for longer than any lease. The retries go to a second server. */
  outage: {
    rounds: 2,
    async strike(site, clients, round) {
      const [old, next] = [site.server, await site.startServer()];
      const letGo = round % 2 === 0 ? site.holdModel() : undefined;
      await sleep(SETTLE_MS);
      const bringBack = site.takeDatabaseAway();
      site.server = next;
      clients.giveUp();
      await sleep(PAST_THE_LEASE_MS);
      bringBack();
      await sleep(2 * SETTLE_MS);
      letGo?.();
      await old.stop('SIGTERM');
    },
  },
};
