import type { EntityManager } from 'typeorm';
import { present } from '../common/collections';
import { kindOf } from './dialect';
import { identifier, query, Sql, sql } from './sql';

/** The highest id that the table has ever given out; 0 if none. */
export async function lastIdOf(db: EntityManager, table: string, column = 'id'): Promise<number> {
  if (kindOf(db) === 'mysql') {
    // The number is not read from information_schema, because MySQL 8 caches that for a day.
    const [row] = await query<{ 'Create Table': string }>(
      db,
      sql`SHOW CREATE TABLE ${identifier(db, table)}`,
    );
    return Number(/^\).* AUTO_INCREMENT=(\d+)/m.exec(present(row)['Create Table'])?.[1] ?? 1) - 1;
  }
  const [row] = await query<{ seq: number | null }>(
    db,
    kindOf(db) === 'sqlite'
      ? sql`SELECT seq FROM sqlite_sequence WHERE name = ${table}`
      : sql`SELECT pg_sequence_last_value(${postgresSequence(db, table, column)}) AS seq`,
  );
  return row?.seq ?? 0;
}

/** Makes sure that no id up to `lastId` is given out. On MySQL this commits the open transaction. */
export async function reserveIds(
  tx: EntityManager,
  table: string,
  lastId: number,
  column = 'id',
): Promise<void> {
  if (lastId <= (await lastIdOf(tx, table, column))) return;
  if (kindOf(tx) === 'sqlite') {
    await query(tx, sql`DELETE FROM sqlite_sequence WHERE name = ${table}`);
    await query(
      tx,
      sql`INSERT INTO sqlite_sequence (name, seq) VALUES (${table}, CAST(${lastId} AS INTEGER))`,
    );
  } else if (kindOf(tx) === 'postgres') {
    await query(tx, sql`SELECT setval(${postgresSequence(tx, table, column)}, ${lastId})`);
  } else {
    await query(tx, sql`ALTER TABLE ${identifier(tx, table)} AUTO_INCREMENT = ${lastId + 1}`);
  }
}

function postgresSequence(db: EntityManager, table: string, column: string): Sql {
  return sql`pg_get_serial_sequence(${identifier(db, table).text}, ${column})::regclass`;
}
