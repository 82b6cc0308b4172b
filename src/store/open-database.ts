import { messageOf, SetupError } from '../errors.js';
import type { Database } from './database.js';
import { probeOf } from './probe.js';
import { migrate } from './schema/migrate.js';

/** Connects, migrates and proves that the database can be written. Only the driver in use is loaded. */
export async function openDatabase(url: string): Promise<Database> {
  let database: Database | undefined;
  try {
    database = /^postgres(ql)?:/i.test(url)
      ? await (await import('./postgres/postgres-database.js')).PostgresDatabase.open(url)
      : await (await import('./sqlite/sqlite-database.js')).SqliteDatabase.open(url);
    await migrate(database);
    await database.transact([probeOf(database)]);
    return database;
  } catch (error) {
    await database?.close();
    const cause = messageOf(error).replace(/\s+/g, ' ');
    throw new SetupError(`Cannot use the database in DATABASE_URL: ${cause}.`);
  }
}
