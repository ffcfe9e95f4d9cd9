import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import type { ColumnMetadata } from 'typeorm/metadata/ColumnMetadata';
import { chunks } from '../common/collections';
import { dialectOf, kindOf } from './dialect';
import { identifier, joinSql, query, Sql, sql } from './sql';

// Bulk reads and writes that skip TypeORM's query builder. The entity remains the only list of columns.

const MAX_VALUES_PER_STATEMENT = 10_000;
const ROWS_PER_UPDATE = 50;
/** With four bytes a character, this stays under the 16 MiB that MariaDB takes in a packet. */
const MAX_CHARACTERS_PER_STATEMENT = 2_000_000;

/** Whether the column holds a number or a text, which every driver passes through unchanged. */
const hasPlainType = ({ type }: ColumnMetadata): boolean =>
  /^(integer|bigint|varchar|(medium)?text)$/.test(String(type));

const isPlain = (column: ColumnMetadata): boolean => !column.transformer && hasPlainType(column);

/** Reads whole entities. `rest` starts with any further columns, or with `FROM`. */
export async function selectEntities<Entity extends ObjectLiteral, Extra = unknown>(
  db: EntityManager,
  entity: EntityTarget<Entity>,
  alias: string,
  rest: Sql,
): Promise<(Entity & Extra)[]> {
  const { driver } = db.connection;
  const columns = db.connection.getMetadata(entity).columns.filter((column) => column.isSelect);
  const list = columns.map(
    (column) => `${alias}.${driver.escape(column.databaseName)} AS ${driver.escape(column.propertyName)}`,
  );
  const rows = await query<ObjectLiteral>(db, sql`SELECT ${new Sql(list.join(', '))} ${rest}`);
  for (const column of columns.filter((one) => !isPlain(one))) {
    for (const row of rows)
      row[column.propertyName] = driver.prepareHydratedValue(row[column.propertyName], column) as unknown;
  }
  return rows as (Entity & Extra)[];
}

/** A generated id is left to the database, unless the first entity has one. */
export async function insertEntities<Entity extends ObjectLiteral>(
  tx: EntityManager,
  entity: EntityTarget<Entity>,
  entities: Partial<Entity>[],
): Promise<void> {
  await insertGivingIds(tx, entity, entities);
}

/** Works as `insertEntities` does, and returns the generated ids if that takes no further query. */
export async function insertGivingIds<Entity extends ObjectLiteral>(
  tx: EntityManager,
  entity: EntityTarget<Entity>,
  entities: Partial<Entity>[],
): Promise<number[] | undefined> {
  if (entities.length === 0) return [];
  const { tableName, columns: all } = tx.connection.getMetadata(entity);
  const columns = all.filter((column) => !column.isGenerated || entities[0]?.[column.propertyName]);
  const names = columns.map((column) => column.databaseName);
  const rows = entities.map((row) => columns.map((column): unknown => row[column.propertyName] ?? null));
  for (const [index, column] of columns.entries()) {
    if (isPlain(column)) continue;
    for (const row of rows)
      row[index] = tx.connection.driver.preparePersistentValue(row[index], column) ?? null;
  }
  if (kindOf(tx) === 'sqlite' && columns.every(hasPlainType)) {
    // With one writer, the ids of one statement have no gaps.
    const firstId = (await insertAsJson(tx, tableName, names, rows)) - rows.length + 1;
    return columns.length < all.length ? rows.map((_row, index) => firstId + index) : undefined;
  }
  await insertRows(tx, tableName, names, rows);
  return undefined;
}

/** Sends all rows as one JSON value, which SQLite unpacks on its own thread. Returns the last id. */
function insertAsJson(
  tx: EntityManager,
  table: string,
  columns: string[],
  rows: unknown[][],
): Promise<number> {
  const values = columns.map((_name, index) => `value ->> ${index}`);
  return tx.query<number>(
    `${insertInto(tx, table, columns).text} SELECT ${values.join()} FROM jsonb_each(?)`,
    [JSON.stringify(rows)],
  );
}

export async function insertRows(
  tx: EntityManager,
  table: string,
  columns: string[],
  rows: unknown[][],
): Promise<void> {
  const head = insertInto(tx, table, columns);
  const placeholders = `(${columns.map(() => '?').join(', ')})`;
  for (const chunk of chunks(rows, rowsPerStatement(tx, rows, columns.length))) {
    const values = new Sql(chunk.map(() => placeholders).join(', '), ([] as unknown[]).concat(...chunk));
    await query(tx, sql`${head} VALUES ${values}`);
  }
}

/** Gives each row its own values, in few statements. This does not trigger TypeORM subscribers. */
export async function updateEntities<Entity extends { id: number }>(
  tx: EntityManager,
  entity: EntityTarget<Entity>,
  updates: { id: number; columns: Partial<Entity> }[],
): Promise<void> {
  const metadata = tx.connection.getMetadata(entity);
  for (const chunk of chunks(updates, ROWS_PER_UPDATE)) {
    const assignments = metadata.columns.flatMap((column) => {
      const name = identifier(tx, column.databaseName);
      const cells = chunk.flatMap(({ id, columns }) => {
        const value = columns[column.propertyName as keyof Entity];
        if (value === undefined) return [];
        return { id, value: tx.connection.driver.preparePersistentValue(value, column) as unknown };
      });
      const [first] = cells;
      if (!first) return [];
      if (cells.length === chunk.length && cells.every(({ value }) => value === first.value))
        return sql`${name} = ${first.value}`;
      const cases = cells.map(({ id, value }) => sql`WHEN ${id} THEN ${value}`);
      return sql`${name} = CASE id ${joinSql(cases, ' ')} ELSE ${name} END`;
    });
    const isUpdated = dialectOf(tx).isIn(
      sql`id`,
      chunk.map(({ id }) => id),
    );
    await query(
      tx,
      sql`UPDATE ${identifier(tx, metadata.tableName)} SET ${joinSql(assignments, ', ')} WHERE ${isUpdated}`,
    );
  }
}

function insertInto(tx: EntityManager, table: string, columns: string[]): Sql {
  const names = columns.map((name) => identifier(tx, name));
  return sql`INSERT INTO ${identifier(tx, table)} (${joinSql(names, ', ')})`;
}

function rowsPerStatement(tx: EntityManager, rows: unknown[][], columnCount: number): number {
  const byCount = Math.floor(MAX_VALUES_PER_STATEMENT / columnCount);
  if (kindOf(tx) !== 'mysql') return byCount;
  const sizeOf = (row: unknown[]): number =>
    row.reduce<number>((size, value) => size + String(value).length, 0);
  const largest = rows.reduce((max, row) => Math.max(max, sizeOf(row)), 1);
  return Math.min(byCount, Math.ceil(MAX_CHARACTERS_PER_STATEMENT / largest));
}
