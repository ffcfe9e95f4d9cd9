import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { MigrationExecutor, type QueryRunner } from 'typeorm';
import { digest } from '../common/digest';
import { errorCode, UserError } from '../common/user-error';
import type { DatabaseTarget } from '../config/database-url';
import { removeChecksum } from './backup/checksum';
import { appliedMigrations, MIGRATIONS_TABLE } from './catalog';
import { connect, withConnection } from './connect';
import { isDeadlock, isLockTimeout, isReadOnly } from './errors';
import { createSqliteFile, explainSqliteFailure } from './sqlite/connect-sqlite';
import { type MigrationClass, MIGRATIONS } from './migrations';
import { reserveIds } from './sequences';

type Locking = (runner: QueryRunner, work: () => Promise<void>) => Promise<void>;

const POSTGRES_LOCK_KEY = 0x636f6465;
/** These waits are short, because every other statement on a table queues behind a migration that waits for it. */
const TABLE_LOCK_SECONDS = { postgres: 0.5, mysql: 1 };
const PAUSE_FOR_OTHERS_MS = 1500;
const LOCK_PATIENCE_MINUTES = 10;
const WAL_ATTEMPTS = 100;

export function labelOf(target: DatabaseTarget): string {
  return target.kind === 'sqlite' ? target.file : 'the database of DATABASE_URL';
}

/** Brings the schema up to date, creating it if need be. Any number of instances may call this at once. */
export async function migrate(target: DatabaseTarget, migrations = MIGRATIONS): Promise<void> {
  // TypeORM's usual logger prints each failed attempt on standard output.
  const schema = { migrations, migrationsTableName: MIGRATIONS_TABLE, logger: 'debug' } as const;
  try {
    if (target.kind === 'sqlite') createSqliteFile(target.file);
    // The file is checked read-only first,
    // because a writing connection would change another program's file on closing.
    if (target.kind === 'sqlite' && existsSync(`${target.file}-wal`)) {
      await withConnection(connect(target, 'read'), ({ manager }) =>
        appliedMigrations(manager, labelOf(target), migrations),
      );
    }
    await untilTablesAreFree(() =>
      withConnection(connect(target, 'maintain', schema), async (dataSource) => {
        const runner = dataSource.createQueryRunner();
        try {
          await runPending(runner, target, migrations);
        } finally {
          await runner.release();
        }
      }),
    );
  } catch (error) {
    throw target.kind === 'sqlite' ? explainSqliteFailure(target.file, error) : explainServerFailure(error);
  }
}

async function untilTablesAreFree(work: () => Promise<void>): Promise<void> {
  const deadline = Date.now() + LOCK_PATIENCE_MINUTES * 60_000;
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!isLockTimeout(error) && !isDeadlock(error)) throw error;
    }
    if (Date.now() > deadline) {
      throw new UserError(
        `a table that must be migrated has been in use for ${LOCK_PATIENCE_MINUTES} minutes; end the long transaction on it, and start again`,
      );
    }
    if (attempt === 1) console.error('warning: a table that must be migrated is in use; trying again');
    await sleep(PAUSE_FOR_OTHERS_MS * (1 + Math.random() / 2));
  }
}

async function runPending(
  runner: QueryRunner,
  target: DatabaseTarget,
  migrations: MigrationClass[],
): Promise<void> {
  const isCurrent = async (): Promise<boolean> =>
    (await appliedMigrations(runner.manager, labelOf(target), migrations)).length >= migrations.length;
  const wasCurrent = await isCurrent();
  if (target.kind === 'sqlite') {
    await switchToWal(runner);
    await removeChecksum(runner.manager);
  }
  if (wasCurrent) return;
  await LOCKING[target.kind](runner, async () => {
    if (await isCurrent()) return;
    const executor = new MigrationExecutor(runner.connection, runner);
    executor.transaction = 'none';
    await executor.executePendingMigrations();
  });
}

/** SQLite does not wait for the lock that the switch needs, so a second instance must retry. */
async function switchToWal(runner: QueryRunner): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return void (await runner.query('PRAGMA journal_mode = WAL'));
    } catch (error) {
      if (errorCode(error) !== 'SQLITE_BUSY' || attempt === WAL_ATTEMPTS) throw error;
      await sleep(Math.random() * 50);
    }
  }
}

// These functions need no clean-up after a failure, because closing the connection ends the transaction and frees the
// lock.
const LOCKING: Record<DatabaseTarget['kind'], Locking> = {
  // TypeORM alters a SQLite table by copying it and dropping the original.
  // The drop would cascade to the rows that refer to the table, and would forget the table's highest id.
  async sqlite(runner, work) {
    await runner.query('PRAGMA foreign_keys = OFF');
    await runner.query('BEGIN IMMEDIATE');
    // TypeORM cannot send BEGIN IMMEDIATE.
    // Marking the transaction as open keeps a migration's save() from starting another.
    Object.assign(runner, { isTransactionActive: true, transactionDepth: 1 });
    const lastIds = (await runner.hasTable('sqlite_sequence'))
      ? await runner.manager.query<{ name: string; seq: number }[]>('SELECT name, seq FROM sqlite_sequence')
      : [];
    await work();
    for (const { name, seq } of lastIds) await reserveIds(runner.manager, name, seq);
    const orphans = await runner.manager.query<unknown[]>('PRAGMA foreign_key_check');
    if (orphans.length > 0) throw new Error('the migrations would leave rows that refer to nothing');
    await runner.query('COMMIT');
  },

  async postgres(runner, work) {
    const [{ server_encoding: encoding }] =
      await runner.manager.query<[{ server_encoding: string }]>('SHOW server_encoding');
    if (encoding !== 'UTF8')
      throw new UserError(`the database's encoding is ${encoding}; create it with ENCODING 'UTF8'`);
    await runner.startTransaction();
    await runner.query(`SELECT pg_advisory_xact_lock(${POSTGRES_LOCK_KEY})`);
    await runner.query(`SET LOCAL lock_timeout = '${TABLE_LOCK_SECONDS.postgres}s'`);
    await work();
    await runner.commitTransaction();
  },

  // Schema changes are not transactional here, so each migration is written to be run again.
  async mysql(runner, work) {
    const [{ name }] = await runner.manager.query<[{ name: string }]>('SELECT DATABASE() AS name');
    // Named locks are shared by all of a server's databases, and have at most 64 characters.
    const lock = `coding-events:${digest(name)}`;
    const [{ held }] = await runner.manager.query<[{ held: number }]>('SELECT GET_LOCK(?, 3600) AS held', [
      lock,
    ]);
    if (held !== 1)
      throw new UserError('another instance has been migrating the database for an hour; try again later');
    await runner.query(`SET SESSION lock_wait_timeout = ${TABLE_LOCK_SECONDS.mysql}`);
    await work();
    await runner.query('SELECT RELEASE_LOCK(?)', [lock]);
  },
};

function explainServerFailure(error: unknown): unknown {
  if (isReadOnly(error))
    return new UserError(
      'the database is read-only, and needs a migration; point DATABASE_URL at the writable server',
    );
  return /^(42501|3F000|ER_\w*ACCESS_DENIED_ERROR)$/.test(errorCode(error) ?? '')
    ? new UserError(
        'the user of DATABASE_URL may not create or change tables; grant that right, and start again',
      )
    : error;
}
