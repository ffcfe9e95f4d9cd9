import type { DataSourceOptions, QueryRunner } from 'typeorm';
import type { SqliteDriver } from 'typeorm/driver/sqlite/SqliteDriver';
import { SqliteQueryRunner } from 'typeorm/driver/sqlite/SqliteQueryRunner';
import { AppDataSource } from '../transactions/app-data-source';
import type { Callback, Outcome, SqlitePool, Statement } from './sqlite-pool';
import type { Turn } from './turn';
import type { WriteQueue } from './write-queue';

/** Matches statements that only read. A read that this misses still works, but waits in the write queue. */
const READS = /^\s*(?:SELECT\b|EXPLAIN\b|PRAGMA\b[^=]*$|WITH\b(?![^]*\b(?:INSERT|UPDATE|DELETE|REPLACE)\b))/i;
const CONTROLS_TRANSACTION = /^\s*(?:BEGIN|COMMIT|END|ROLLBACK|SAVEPOINT|RELEASE)\b/i;
const NO_ROWS: Outcome = { rows: [] };

/**
 * Stock TypeORM shares one query runner and one connection among all requests.
 * Here each request has its own runner.
 */
export class SqliteDataSource extends AppDataSource {
  constructor(
    options: DataSourceOptions,
    private readonly readers: SqlitePool,
    private readonly queue: WriteQueue,
  ) {
    super(options);
  }

  override get pendingTransactions(): number {
    return this.queue.length;
  }

  protected override createOwnRunner(): QueryRunner {
    const runner = new QueuedRunner(this.driver as SqliteDriver, this.readers, this.queue);
    return Object.assign(runner, { manager: this.createEntityManager(runner) });
  }

  /**
   * The writer closes last, because only a writing connection
   * merges the write-ahead log into the database file.
   */
  protected async disconnect(closeReaders: () => Promise<void>): Promise<void> {
    await closeReaders();
    await this.queue.close();
  }
}

/**
 * A transaction is a turn in the write queue. Outside a transaction, a read goes to the readers, and a write takes its
 * own turn.
 */
class QueuedRunner extends SqliteQueryRunner {
  private turn?: Turn;

  constructor(
    driver: SqliteDriver,
    private readonly readers: SqlitePool,
    private readonly queue: WriteQueue,
  ) {
    super(driver);
  }

  /** Returns an object that TypeORM can use as a `sqlite3.Database`. */
  override connect(): Promise<object> {
    const method =
      (name: Statement['method']) =>
      (text: string, values: unknown[] | undefined, callback: Callback): void => {
        if (!this.turn && READS.test(text)) return this.readers.all(text, values, callback);
        this.write({ method: name, text, values: values ?? [] }).then(
          (outcome) => callback.call(outcome, null, outcome.rows),
          (error: Error) => callback.call(undefined, error),
        );
      };
    return Promise.resolve({ run: method('run'), all: method('all') });
  }

  /** Ignores the isolation level. Transactions run one at a time, which satisfies every level. */
  override startTransaction(): Promise<void> {
    return super.startTransaction();
  }

  override async release(): Promise<void> {
    if (this.turn) await this.finish(false).catch(() => undefined);
    return super.release();
  }

  private async write(statement: Statement): Promise<Outcome> {
    const { text } = statement;
    if (this.turn) {
      const isEnd = text === 'COMMIT' || text === 'ROLLBACK';
      return isEnd ? this.finish(text === 'COMMIT') : this.turn.perform(statement);
    }
    if (!this.isTransactionActive) return this.writeAlone(statement);
    if (text === 'BEGIN TRANSACTION') this.turn = await this.queue.take();
    else if (text !== 'ROLLBACK') throw new Error('the transaction has ended');
    return NO_ROWS;
  }

  private async writeAlone(statement: Statement): Promise<Outcome> {
    if (CONTROLS_TRANSACTION.test(statement.text))
      throw new Error('use dataSource.transaction() or queryRunner.startTransaction() for a transaction');
    const turn = await this.queue.take();
    const outcome = await turn.perform(statement).catch(async (error: unknown) => {
      await turn.finish(false);
      throw error;
    });
    await turn.finish(true);
    return outcome;
  }

  private async finish(isWanted: boolean): Promise<Outcome> {
    const { turn } = this;
    this.turn = undefined;
    await turn?.finish(isWanted);
    return NO_ROWS;
  }
}
