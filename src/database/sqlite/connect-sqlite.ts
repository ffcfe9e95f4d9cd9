import { closeSync, mkdirSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { DataSource } from 'typeorm';
import { errorCode, fileProblem, UserError } from '../../common/user-error';
import type { SqliteTarget } from '../../config/database-url';
import type { Purpose, SchemaOptions } from '../connection-options';
import { SqliteDataSource } from './sqlite-data-source';
import type { SqlitePool } from './sqlite-pool';
import { WriteQueue } from './write-queue';

type Role = 'read' | 'write' | 'maintain';

/**
 * A slow search holds one reader and leaves the others free.
 * The readers and the writer fill libuv's four threads.
 */
const READERS = 3;
const SMALLEST_DATABASE_BYTES = 512;
const SAFE_WRITES = 'PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST;';
const PRAGMAS: Record<Role, string> = {
  read: 'PRAGMA busy_timeout = 5000; PRAGMA cache_size = -8000;',
  // The write queue waits for a lock by itself, without holding a thread.
  write: `${SAFE_WRITES} PRAGMA busy_timeout = 0; PRAGMA cache_size = -16000; PRAGMA temp_store = MEMORY;
    PRAGMA wal_autocheckpoint = 10000; PRAGMA journal_size_limit = 67108864;`,
  maintain: `PRAGMA busy_timeout = 20000; ${SAFE_WRITES}`,
};

export async function connectToSqlite(
  { file }: SqliteTarget,
  purpose: Purpose,
  schema: SchemaOptions,
): Promise<DataSource> {
  const { SqlitePool: Pool } = await import('./sqlite-pool');
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new UserError(`cannot open ${file}: it is a folder, not a file`);
    // SQLite would take a file of one byte for an empty database, and overwrite it.
    if (stats.size > 0 && stats.size < SMALLEST_DATABASE_BYTES) throw notADatabase(file);
    const open = (role: Role): Promise<SqlitePool> =>
      Pool.open(file, {
        size: role === 'read' ? READERS : 1,
        readOnly: role === 'read',
        setUp: PRAGMAS[role],
      });
    const pool = await open(purpose === 'serve' ? 'read' : purpose);
    const options = { ...schema, type: 'sqlite', database: file, driver: pool.asDriver() } as const;
    const dataSource =
      purpose === 'serve'
        ? new SqliteDataSource(options, pool, new WriteQueue(await open('write')))
        : new DataSource(options);
    return await dataSource.initialize();
  } catch (error) {
    throw explainSqliteFailure(file, error);
  }
}

/**
 * Creates the file for its owner only, because SQLite would let every user read it.
 * The `-wal` file gets the same mode.
 */
export function createSqliteFile(file: string): boolean {
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    closeSync(openSync(file, 'wx', 0o600));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST' && (error as { path?: string }).path === file) return false;
    throw new UserError(`cannot create ${file}: ${fileProblem(error)}`);
  }
}

function notADatabase(file: string): UserError {
  return new UserError(`${file} is not a SQLite database, and was left untouched; name another file`);
}

export function explainSqliteFailure(file: string, error: unknown): unknown {
  const code = errorCode(error);
  switch (code) {
    case undefined:
    case 'SQLITE_ERROR':
    case 'SQLITE_CONSTRAINT':
      return error;
    case 'SQLITE_NOTADB':
      return notADatabase(file);
    case 'SQLITE_CORRUPT':
      return new UserError(`${file} is damaged, and was left untouched; restore a backup to another file`, {
        cause: error,
      });
    case 'SQLITE_BUSY':
      return new UserError(`${file} is locked by another process; close that, and try again`);
    case 'SQLITE_CANTOPEN':
    case 'SQLITE_READONLY':
      return new UserError(`cannot open ${file}; this user must be able to write to it and to its folder`);
    case 'SQLITE_FULL':
    case 'SQLITE_IOERR':
      return new UserError(`cannot write to ${file}: the disk is full, or has failed`);
    default:
      return new UserError(`cannot open ${file}: ${fileProblem(error)}`);
  }
}
