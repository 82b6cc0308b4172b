import { messageOf, SetupError } from '../errors.js';
import type { Database } from './database.js';
import { probeOf } from './probe.js';
import { migrate, readVersion } from './schema/migrate.js';
import { MIGRATIONS } from './schema/migrations.js';

/** Connects, migrates and proves that the database can be written. Only the driver in use is loaded. */
export async function openDatabase(url: string): Promise<Database> {
  let database: Database | undefined;
  try {
    if (/^postgres(ql)?:/i.test(url)) {
      const { PostgresDatabase } = await import('./postgres/postgres-database.js');
      database = await PostgresDatabase.open(url);
      const version = await readVersion(database);
      if (version < MIGRATIONS.length) {
        const unhurried = await PostgresDatabase.open(url, { statement_timeout: 0 });
        await migrate(unhurried, version).finally(() => unhurried.close());
      }
      await (await import('./postgres/check-rights.js')).checkRights(database);
    } else {
      database = await (await import('./sqlite/sqlite-database.js')).SqliteDatabase.open(url);
      await migrate(database, await readVersion(database));
    }
    await database.transact([probeOf(database)]);
    return database;
  } catch (error) {
    await database?.close();
    const cause = messageOf(error).replace(/\s+/g, ' ');
    throw new SetupError(`Cannot use the database in DATABASE_URL: ${cause}.`);
  }
}
