// Creating and dropping a database on a server takes several times as long as a usual test. So a test that is done
// with a migrated database leaves it for the next one, which gets it emptied.
import type { DataSource, QueryRunner } from 'typeorm';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { MIGRATIONS_TABLE } from '../../src/database/catalog';
import { connect, withConnection } from '../../src/database/connect';

/** What a database holds right after the migrations. */
interface Pristine {
  structure: string;
  rows: [table: string, rows: object[]][];
  counters: Counter[];
}
type Counter = { name: string; next: string };

// On the global object, because this file is loaded anew for each spec file.
const spares: { urls: string[]; pristine?: Pristine } = (globalThis[Symbol.for('spare databases')] ??= {
  urls: [],
});

const POSTGRES = {
  setUp: ['SET synchronous_commit = off'],
  schema: 'current_schema()',
  counters: `SELECT sequencename AS name, coalesce(last_value + 1, 1) AS next FROM pg_sequences`,
  setCounter: ({ name, next }: Counter) => `SELECT setval('"${name}"', ${next}, false)`,
  // Foreign keys are checked at the end of a statement, so one statement empties all tables.
  empty: (tables: string[]) => [
    `WITH ${tables.map((table, index) => `t${index} AS (DELETE FROM "${table}")`).join(', ')} SELECT`,
  ],
};

const MYSQL: typeof POSTGRES = {
  // MySQL 8 would answer from a cache. MariaDB skips the versioned comment.
  setUp: ['SET foreign_key_checks = 0 /*!80003 , information_schema_stats_expiry = 0 */'],
  schema: 'database()',
  counters: `SELECT table_name AS name, auto_increment AS next FROM information_schema.tables
    WHERE table_schema = database() AND auto_increment IS NOT NULL`,
  setCounter: ({ name, next }) => `ALTER TABLE \`${name}\` AUTO_INCREMENT = ${next}`,
  empty: (tables) => ['BEGIN', ...tables.map((table) => `DELETE FROM \`${table}\``), 'COMMIT'],
};

function inDatabase<Result>(
  url: string,
  work: (runner: QueryRunner, sql: typeof POSTGRES) => Promise<Result>,
) {
  const target = parseDatabaseUrl(url);
  const sql = target.kind === 'postgres' ? POSTGRES : MYSQL;
  return withConnection(connect(target, 'maintain'), async (database: DataSource) => {
    const runner = database.createQueryRunner();
    try {
      for (const statement of sql.setUp) await runner.query(statement);
      return await work(runner, sql);
    } finally {
      await runner.release();
    }
  });
}

/** The tables, and a text that changes if a test adds, renames or drops a table, a column or a trigger. */
async function inspect(runner: QueryRunner, { schema }: typeof POSTGRES) {
  const parts: { owner: string; name: string }[] = await runner.query(
    `SELECT table_name AS owner, column_name AS name FROM information_schema.columns WHERE table_schema = ${schema}
     UNION SELECT event_object_table, trigger_name FROM information_schema.triggers WHERE event_object_schema = ${schema}`,
  );
  const tables = new Set(parts.map(({ owner }) => owner));
  tables.delete(MIGRATIONS_TABLE);
  const names = parts.map(({ owner, name }) => `${owner}.${name}`);
  return { tables: [...tables], structure: names.sort().join() };
}

/** Call it with a database that has only been migrated. */
export async function notePristine(url: string) {
  spares.pristine ??= await inDatabase(url, async (runner, sql) => {
    const { tables, structure } = await inspect(runner, sql);
    const rows: Pristine['rows'] = [];
    for (const table of tables)
      rows.push([table, await runner.query(`SELECT * FROM ${runner.connection.driver.escape(table)}`)]);
    return { structure, rows, counters: await runner.query(sql.counters) };
  });
}

/** Says whether the database is pristine again. It is not if a test has changed its structure. */
function reset(url: string, pristine: Pristine) {
  return inDatabase(url, async (runner, sql) => {
    const { tables, structure } = await inspect(runner, sql);
    if (structure !== pristine.structure) return false;
    for (const statement of sql.empty(tables)) await runner.query(statement);
    for (const [table, rows] of pristine.rows)
      if (rows.length > 0)
        await runner.manager.createQueryBuilder().insert().into(table).values(rows).execute();
    const counters: Counter[] = await runner.query(sql.counters);
    for (const counter of pristine.counters)
      if (counters.find(({ name }) => name === counter.name)?.next !== counter.next)
        await runner.query(sql.setCounter(counter));
    return true;
  });
}

export function leaveSpare(url: string) {
  spares.urls.push(url);
}

/** A migrated database with no data, if an earlier test has left one. jest/run-end.ts drops them all. */
export async function takeSpare() {
  for (let url; (url = spares.urls.pop());)
    if (spares.pristine && (await reset(url, spares.pristine))) return url;
}
