import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DataSource } from 'typeorm';
import { UserError } from '../../common/user-error';
import type { DatabaseTarget, SqliteTarget } from '../../config/database-url';
import { appliedMigrations, MIGRATIONS_TABLE, tableNames } from '../catalog';
import { connect, withConnection } from '../connect';
import { createSqliteFile, explainSqliteFailure } from '../sqlite/connect-sqlite';
import { labelOf, migrate } from '../migrate';
import { MIGRATIONS } from '../migrations';
import { query, sql } from '../sql';
import { copyTables, describeTables } from './tables';

/**
 * Writes one moment of the database to a new SQLite file, which appears only when it is whole.
 * The source is not migrated. Returns the server's tables that no migration made, which are left out.
 */
export async function backUp(source: DatabaseTarget, file: string): Promise<string[]> {
  if (existsSync(file)) throw new UserError(`${file} exists already; name a new file`);
  const draft: SqliteTarget = { kind: 'sqlite', file: `${file}.${randomUUID()}.partial` };
  createSqliteFile(draft.file);
  try {
    const foreignTables = await withConnection(
      connect(source, source.kind === 'sqlite' ? 'read' : 'maintain'),
      async (db) => {
        const applied = await appliedMigrations(db.manager, labelOf(source));
        if (applied.length === 0) throw new UserError(`${labelOf(source)} is empty; check DATABASE_URL`);
        if (source.kind !== 'sqlite') return copyFromServer(db, applied, draft);
        await query(db.manager, sql`VACUUM INTO ${draft.file}`);
        return [];
      },
    );
    flush(draft.file, 'r+');
    renameSync(draft.file, file);
    // Windows cannot open a folder, and needs no such step.
    if (process.platform !== 'win32') flush(dirname(file), 'r');
    return foreignTables;
  } catch (error) {
    throw String(error).includes('SQLITE_') ? explainSqliteFailure(file, error) : error;
  } finally {
    for (const suffix of ['', '-wal', '-shm', '-journal']) rmSync(draft.file + suffix, { force: true });
  }
}

async function copyFromServer(server: DataSource, applied: string[], draft: SqliteTarget): Promise<string[]> {
  await migrate(
    draft,
    MIGRATIONS.filter(({ name }) => applied.includes(name)),
  );
  return withConnection(connect(draft, 'maintain'), async (copy) => {
    // One file with no log beside it, which opens on read-only storage too.
    await copy.query('PRAGMA journal_mode = DELETE');
    const tables = await describeTables(copy.manager);
    await server.transaction('REPEATABLE READ', async (snapshot) => {
      // The first read fixes the snapshot. Next ids, which are read later, can then only be higher.
      await appliedMigrations(snapshot, 'the database');
      await copy.transaction((tx) => copyTables(tables, snapshot, tx));
    });
    const ours = new Set([MIGRATIONS_TABLE, ...tables.map(({ name }) => name)]);
    return (await tableNames(server.manager)).filter((name) => !ours.has(name));
  });
}

function flush(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
