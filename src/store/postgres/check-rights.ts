import { CreateTableNode, sql } from 'kysely';
import type { Database } from '../database.js';
import { MIGRATIONS } from '../schema/migrations.js';

/** A role that is not the tables' owner can lack a grant that only the first turn would miss. */
export async function checkRights(database: Database): Promise<void> {
  const tables = MIGRATIONS.flatMap((migration) => migration(database))
    .map((change) => change.compile().query)
    .flatMap((query) => (CreateTableNode.is(query) ? query.table.table.identifier.name : []));
  const lacking = await database.query<{ name: string }>(
    sql`
      with ours as (select to_regclass(name) as id from unnest(${tables}::text[]) as name)
      select id::text as name from ours, unnest(array['select', 'insert', 'update', 'delete']) as privilege
        where not has_table_privilege(id, privilege)
      union
      select seqrelid::regclass::text from ours
        join pg_depend on refobjid = id and deptype = 'a' join pg_sequence on seqrelid = objid
        where not has_sequence_privilege(seqrelid, 'usage, update')
      order by name`.compile(database.builder),
  );
  if (lacking.length === 0) return;
  throw new Error(
    `its role lacks rights on ${lacking.map(({ name }) => name).join(', ')}. ` +
      'Grant it SELECT, INSERT, UPDATE and DELETE on the router_* tables, and USAGE on their sequences',
  );
}
