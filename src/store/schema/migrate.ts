import { sql } from 'kysely';
import { committed, type Database } from '../database.js';
import { MIGRATIONS } from './migrations.js';

/** Brings the schema up to date. Each migration is one transaction, made by the instance that claims it. */
export async function migrate(database: Database): Promise<void> {
  const { builder, dialect } = database;
  // SQLite's writers take turns anyway. In Postgres, even `create table if not exists` can collide.
  const takeTurns =
    dialect === 'postgres'
      ? [sql`select pg_advisory_xact_lock(hashtext('router_migrations'))`.compile(builder)]
      : [];

  const ledger = builder.schema
    .createTable('router_migrations')
    .ifNotExists()
    .addColumn('version', 'integer', (column) => column.primaryKey());
  await database.transact([...takeTurns, ledger.compile()]);

  const applied = await database.query<{ version: number }>(
    builder.selectFrom('router_migrations').select('version').compile(),
  );
  const current = Math.max(0, ...applied.map(({ version }) => version));
  if (current > MIGRATIONS.length) {
    throw new Error(
      `it was written by a newer release (schema ${current}; this one knows ${MIGRATIONS.length}), so upgrade tool-router`,
    );
  }

  for (const [index, migration] of MIGRATIONS.entries()) {
    if (index < current) continue;
    const claim = builder
      .insertInto('router_migrations')
      .values({ version: index + 1 })
      .onConflict((conflict) => conflict.doNothing());
    const changes = migration(database).map((change) => change.compile());
    await committed(database.transact([...takeTurns, { ...claim.compile(), mustChange: 1 }, ...changes]));
  }
}
