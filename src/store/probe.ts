import { sql } from 'kysely';
import type { Database, Statement } from './database.js';

/** A real write, since a locked, full or read-only database still answers reads. */
export const probeOf = ({ builder }: Database): Statement =>
  builder
    .updateTable('router_counters')
    .set({ value: sql`value + 1` })
    .where('name', '=', 'probes')
    .compile();

/** Checks whether the database can be used. Callers at the same time share one check. */
export function createProbe(database: Database): () => Promise<boolean> {
  const probe = [probeOf(database)];
  let running: Promise<boolean> | undefined;
  const finish = (isUp: boolean) => () => {
    running = undefined;
    return isUp;
  };
  return () => {
    running ??= database.transact(probe).then(finish(true), finish(false));
    return running;
  };
}
