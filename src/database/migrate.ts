import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { MigrationExecutor, type QueryRunner } from 'typeorm';
import { errorCode, UserError } from '../common/user-error';
import type { DatabaseTarget } from '../config/database-url';
import { removeChecksum } from './backup/checksum';
import { appliedMigrations, MIGRATIONS_TABLE } from './catalog';
import { connect, withConnection } from './connect';
import { createSqliteFile, explainSqliteFailure } from './sqlite/connect-sqlite';
import { MIGRATIONS } from './migrations';
import { reserveIds } from './sequences';

type Locking = (runner: QueryRunner, work: () => Promise<void>) => Promise<void>;

const POSTGRES_LOCK_KEY = 0x636f6465;
// MySQL's named locks are shared by all its databases.
const MYSQL_LOCK_NAME = "CONCAT('coding-events:', MD5(DATABASE()))";
const WAL_ATTEMPTS = 100;

export function labelOf(target: DatabaseTarget): string {
  return target.kind === 'sqlite' ? target.file : 'the database of DATABASE_URL';
}

/** Brings the schema up to date, creating it if need be. Any number of instances may call this at once. */
export async function migrate(target: DatabaseTarget, migrations = MIGRATIONS): Promise<void> {
  const schema = { migrations, migrationsTableName: MIGRATIONS_TABLE };
  try {
    if (target.kind === 'sqlite') createSqliteFile(target.file);
    // A connection that can write would fold a foreign file's log into it on closing.
    if (target.kind === 'sqlite' && existsSync(`${target.file}-wal`)) {
      await withConnection(connect(target, 'read'), ({ manager }) =>
        appliedMigrations(manager, labelOf(target)),
      );
    }
    await withConnection(connect(target, 'maintain', schema), async (dataSource) => {
      const runner = dataSource.createQueryRunner();
      try {
        await runPending(runner, target, migrations.length);
      } finally {
        await runner.release();
      }
    });
  } catch (error) {
    throw target.kind === 'sqlite' ? explainSqliteFailure(target.file, error) : explainServerFailure(error);
  }
}

async function runPending(runner: QueryRunner, target: DatabaseTarget, wanted: number): Promise<void> {
  const isCurrent = async (): Promise<boolean> =>
    (await appliedMigrations(runner.manager, labelOf(target))).length >= wanted;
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

/** SQLite does not wait for the lock that this needs, so a second instance must ask again. */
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

// A failure leaves the transaction or the lock to the closing of the connection.
const LOCKING: Record<DatabaseTarget['kind'], Locking> = {
  // TypeORM alters a SQLite table by copying and dropping it. That would cascade to the rows that refer
  // to it, and forget its highest id.
  async sqlite(runner, work) {
    await runner.query('PRAGMA foreign_keys = OFF');
    await runner.query('BEGIN IMMEDIATE');
    // TypeORM cannot say IMMEDIATE. Told that a transaction is open, a migration's save() does not start another.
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
    await work();
    await runner.commitTransaction();
  },

  // Schema changes are not transactional here, so each migration is written to be run again.
  async mysql(runner, work) {
    const [{ held }] = await runner.manager.query<[{ held: number }]>(
      `SELECT GET_LOCK(${MYSQL_LOCK_NAME}, 3600) AS held`,
    );
    if (held !== 1)
      throw new UserError('another instance has been migrating the database for an hour; try again later');
    await work();
    await runner.query(`SELECT RELEASE_LOCK(${MYSQL_LOCK_NAME})`);
  },
};

function explainServerFailure(error: unknown): unknown {
  return /^(42501|3F000|ER_\w*ACCESS_DENIED_ERROR)$/.test(errorCode(error) ?? '')
    ? new UserError(
        'the user of DATABASE_URL may not create or change tables; grant that right, and start again',
      )
    : error;
}
