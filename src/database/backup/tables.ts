import type { EntityManager } from 'typeorm';
import { MIGRATIONS_TABLE, tableNames } from '../catalog';
import { insertRows } from '../rows';
import { lastIdOf, reserveIds } from '../sequences';
import { identifier, query, sql } from '../sql';
import { readInBatches } from './batches';

export interface TablePlan {
  name: string;
  columns: string[];
  primaryKey: string[];
  generatedColumn?: string;
}

/** Reads the tables from a SQLite file's own catalog, so that none can be forgotten. Parents come first. */
export async function describeTables(sqlite: EntityManager): Promise<TablePlan[]> {
  const names = (await tableNames(sqlite)).filter((name) => name !== MIGRATIONS_TABLE);
  const tables = await sqlite.connection.createQueryRunner().getTables(names);
  const plans = new Map<string, TablePlan>();
  const visited = new Set<string>();
  const visit = (name: string): void => {
    const table = tables.find((candidate) => candidate.name === name);
    if (!table || visited.has(name)) return;
    visited.add(name);
    for (const key of table.foreignKeys) visit(key.referencedTableName);
    plans.set(name, {
      name,
      columns: table.columns.map((column) => column.name),
      primaryKey: table.primaryColumns.map((column) => column.name),
      generatedColumn: table.columns.find((column) => column.isGenerated)?.name,
    });
  };
  names.forEach(visit);
  return [...plans.values()];
}

/** Copies every row and each table's next id. `beforeRows` is the place to start a transaction. */
export async function copyTables(
  tables: TablePlan[],
  from: EntityManager,
  to: EntityManager,
  beforeRows?: () => Promise<void>,
): Promise<void> {
  for (const { name, generatedColumn } of tables) {
    if (generatedColumn)
      await reserveIds(to, name, await lastIdOf(from, name, generatedColumn), generatedColumn);
  }
  await beforeRows?.();
  for (const table of tables) {
    for await (const rows of readInBatches(from, table.name, table.primaryKey)) {
      const values = rows.map((row) => table.columns.map((column) => row[column]));
      await insertRows(to, table.name, table.columns, values);
    }
  }
}

export async function emptyTables(tables: TablePlan[], db: EntityManager): Promise<void> {
  for (const { name } of tables.toReversed()) await query(db, sql`DELETE FROM ${identifier(db, name)}`);
}
