import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { DataSource } from 'typeorm';
import { flushFile, flushName, withScratchFolder } from '../../common/temporary-files';
import { fileProblem, UserError } from '../../common/user-error';
import type { DatabaseTarget, SqliteTarget } from '../../config/database-url';
import { appliedMigrations, MIGRATIONS_TABLE, tableNames } from '../catalog';
import { connect, withConnection } from '../connect';
import { createSqliteFile, explainSqliteFailure } from '../sqlite/connect-sqlite';
import { labelOf, migrate } from '../migrate';
import { type MigrationClass, MIGRATIONS } from '../migrations';
import { query, sql } from '../sql';
import { addChecksum } from './checksum';
import { copyTables, describeTables, emptyTables } from './tables';

/**
 * Writes a snapshot of the database to a new SQLite file, which appears only when it is complete. The source is not
 * migrated. Tables on a server that no migration made are left out, and their names are returned.
 */
export async function backUp(
  source: DatabaseTarget,
  file: string,
  migrations = MIGRATIONS,
): Promise<string[]> {
  refuseExisting(file);
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    return await withScratchFolder(`${file}.partial-`, async (folder) => {
      const draft: SqliteTarget = { kind: 'sqlite', file: join(folder, 'backup.sqlite') };
      const foreignTables = await copyDatabase(source, draft, migrations);
      await withConnection(connect(draft, 'maintain'), ({ manager }) => addChecksum(manager));
      flushFile(draft.file);
      refuseExisting(file);
      renameSync(draft.file, file);
      flushName(file);
      return foreignTables;
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (String(error).includes('SQLITE_')) throw explainSqliteFailure(file, error);
    const isFileProblem = typeof (error as { path?: unknown }).path === 'string';
    throw isFileProblem ? new UserError(`cannot create ${file}: ${fileProblem(error)}`) : error;
  }
}

function refuseExisting(file: string): void {
  if (existsSync(file)) throw new UserError(`${file} exists already; name a new file`);
}

function copyDatabase(
  source: DatabaseTarget,
  draft: SqliteTarget,
  migrations: MigrationClass[],
): Promise<string[]> {
  createSqliteFile(draft.file);
  return withConnection(connect(source, source.kind === 'sqlite' ? 'read' : 'maintain'), async (db) => {
    const applied = await appliedMigrations(db.manager, labelOf(source), migrations);
    if (applied.length === 0) throw new UserError(`${labelOf(source)} is empty; check DATABASE_URL`);
    if (source.kind !== 'sqlite')
      return copyFromServer(
        db,
        migrations.filter(({ name }) => applied.includes(name)),
        draft,
      );
    await query(db.manager, sql`VACUUM INTO ${draft.file}`);
    return [];
  });
}

async function copyFromServer(
  server: DataSource,
  applied: MigrationClass[],
  draft: SqliteTarget,
): Promise<string[]> {
  await migrate(draft, applied);
  return withConnection(connect(draft, 'maintain'), async (copy) => {
    // This makes the backup a single file, which also opens on read-only storage.
    await copy.query('PRAGMA journal_mode = DELETE');
    const tables = await describeTables(copy.manager);
    // A migration may have inserted rows, which the server's own rows must replace.
    await emptyTables(tables, copy.manager);
    await server.transaction('REPEATABLE READ', async (snapshot) => {
      // The first read fixes the snapshot. The next ids are read later, so they are never too low for the snapshot's
      // rows.
      await appliedMigrations(snapshot, 'the database', applied);
      await copy.transaction((tx) => copyTables(tables, snapshot, tx));
    });
    const ours = new Set([MIGRATIONS_TABLE, ...tables.map(({ name }) => name)]);
    return (await tableNames(server.manager)).filter((name) => !ours.has(name));
  });
}
