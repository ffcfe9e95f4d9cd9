import type { EntityManager } from 'typeorm';
import { identifier, joinSql, limitTo, NOTHING, query, type Sql, sql } from '../sql';

const ROWS_PER_BATCH = 1000;

type Row = Record<string, unknown>;

/** All of a table's rows, in the order of their key. */
export async function* readInBatches(
  db: EntityManager,
  name: string,
  primaryKey: string[],
): AsyncGenerator<Row[]> {
  const selectAll = sql`SELECT * FROM ${identifier(db, name)}`;
  if (primaryKey.length === 0) {
    yield await query<Row>(db, selectAll);
    return;
  }
  const order = joinSql(
    primaryKey.map((column) => identifier(db, column)),
    ', ',
  );
  let last: Row | undefined;
  do {
    const where = last ? sql`WHERE ${isAfter(db, primaryKey, last)}` : NOTHING;
    const rows = await query<Row>(
      db,
      sql`${selectAll} ${where} ORDER BY ${order} ${limitTo(ROWS_PER_BATCH)}`,
    );
    yield rows;
    last = rows[ROWS_PER_BATCH - 1];
  } while (last);
}

/** The comparison is written column by column, because MariaDB uses no index to compare row values. */
function isAfter(db: EntityManager, [first = '', ...rest]: string[], row: Row): Sql {
  const column = identifier(db, first);
  if (rest.length === 0) return sql`${column} > ${row[first]}`;
  return sql`${column} >= ${row[first]} AND (${column} > ${row[first]} OR (${isAfter(db, rest, row)}))`;
}
