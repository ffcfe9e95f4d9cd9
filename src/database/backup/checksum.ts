import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { query, Sql, sql } from '../sql';
import { readInBatches } from './batches';

const CHECKSUM_TABLE = 'coding_events_backup';
const TABLE = new Sql(CHECKSUM_TABLE);
/**
 * "CEvB" in the file's header marks a backup with a checksum,
 * so that a checksum which has gone missing is noticed.
 */
const APPLICATION_ID = 0x43457642;

export async function addChecksum(backup: EntityManager): Promise<void> {
  await removeChecksum(backup);
  const checksum = await checksumOfRows(backup);
  await backup.transaction(async (tx) => {
    await query(tx, sql`CREATE TABLE ${TABLE} (sha256 text NOT NULL)`);
    await query(tx, sql`INSERT INTO ${TABLE} VALUES (${checksum})`);
    await tx.query(`PRAGMA application_id = ${APPLICATION_ID}`);
  });
}

/** Call this when a backup is opened as a live database, because the next write would make its checksum wrong. */
export async function removeChecksum(sqlite: EntityManager): Promise<void> {
  if (!(await shouldHaveChecksum(sqlite))) return;
  await sqlite.query('PRAGMA application_id = 0');
  await query(sqlite, sql`DROP TABLE IF EXISTS ${TABLE}`);
}

/** Also returns true for a file that never had a checksum. */
export async function matchesChecksum(backup: EntityManager): Promise<boolean> {
  if (!(await shouldHaveChecksum(backup))) return true;
  if (!(await hasChecksumTable(backup))) return false;
  const [stored] = await query<{ sha256: string }>(backup, sql`SELECT sha256 FROM ${TABLE}`);
  return stored?.sha256 === (await checksumOfRows(backup));
}

async function shouldHaveChecksum(sqlite: EntityManager): Promise<boolean> {
  const [header] = await query<{ application_id: number }>(sqlite, sql`PRAGMA application_id`);
  return header?.application_id === APPLICATION_ID || hasChecksumTable(sqlite);
}

async function hasChecksumTable(sqlite: EntityManager): Promise<boolean> {
  return (await query(sqlite, sql`SELECT 1 FROM sqlite_master WHERE name = ${CHECKSUM_TABLE}`)).length > 0;
}

/**
 * Hashes each table's definition, rows and next id.
 * Do not change any detail, because stored backups depend on it.
 */
async function checksumOfRows(sqlite: EntityManager): Promise<string> {
  const hash = createHash('sha256');
  const tables = await query<{ name: string; sql: string }>(
    sqlite,
    sql`SELECT name, sql FROM sqlite_master WHERE type = 'table' AND name <> ${CHECKSUM_TABLE} ORDER BY name`,
  );
  for (const { name, sql: definition } of tables) {
    hash.update(JSON.stringify({ name, definition }));
    const key = await query<{ name: string }>(
      sqlite,
      sql`SELECT name FROM pragma_table_info(${name}) WHERE pk > 0 ORDER BY pk`,
    );
    const primaryKey = key.map((column) => column.name);
    for await (const rows of readInBatches(sqlite, name, primaryKey))
      for (const row of rows) hash.update(JSON.stringify(Object.values(row)));
  }
  return hash.digest('hex');
}
