import { sql } from 'kysely';
import type { Builder } from '../database.js';
import { prepare } from '../prepare.js';

type Tokens = { tokens: string[] };

/** Leases run on the database's clock, so the instances' clocks need not agree. */
export function ticketQueries(db: Builder, leaseMs: number) {
  const now = sql<Date>`clock_timestamp()`;
  const leaseEnd = sql<Date>`${now} + ${leaseMs} * interval '1 millisecond'`;
  const among = (tokens: string[]) => sql<boolean>`token = any(${tokens})`;
  const live = db.selectFrom('router_lock_tickets as ticket').where('ticket.expires_at', '>', now);

  return {
    // The advisory lock makes one name's tickets commit in the order of their ids.
    issue: prepare(({ token, name }: { token: string; name: string }) =>
      db
        .insertInto('router_lock_tickets')
        .columns(['token', 'name', 'expires_at'])
        .expression(
          sql`select ${token}, ${name}, ${leaseEnd} from pg_advisory_xact_lock(hashtextextended(${name}, 0))`,
        ),
    ),
    /** A ticket that has expired is left out. */
    standing: prepare(({ tokens }: Tokens) =>
      live
        .where(among(tokens))
        .select((eb) => [
          'token',
          eb
            .exists(
              eb
                .selectFrom('router_lock_tickets as earlier')
                .select('earlier.id')
                .whereRef('earlier.name', '=', 'ticket.name')
                .whereRef('earlier.id', '<', 'ticket.id')
                .where('earlier.expires_at', '>', now),
            )
            .as('behind'),
        ]),
    ),
    any: prepare(({ name }: { name: string }) => live.select('token').where('name', '=', name).limit(1)),
    // An expired ticket stays so: a later one may have been let past it.
    renew: prepare(({ tokens }: Tokens) =>
      db
        .updateTable('router_lock_tickets')
        .set({ expires_at: leaseEnd })
        .where(among(tokens))
        .where('expires_at', '>', now),
    ),
    remove: prepare(({ tokens }: Tokens) => db.deleteFrom('router_lock_tickets').where(among(tokens))),
    removeExpired: prepare(() => db.deleteFrom('router_lock_tickets').where('expires_at', '<', now)),
  };
}
