import type { DataSourceOptions, QueryRunner, ReplicationMode } from 'typeorm';
import { withDeadline } from '../../common/deadline';
import { Semaphore } from '../../common/semaphore';
import { AWAY } from '../errors';
import { AppDataSource } from '../transactions/app-data-source';
import { ANSWER_TIMEOUT_MS, guardRunner } from './guard-runner';
import { PoolKeeper } from './pool-keeper';

const CLOSE_TIMEOUT_MS = 3000;

/** PostgreSQL and MySQL. */
export class ServerDataSource extends AppDataSource {
  private readonly pool = new PoolKeeper(this.driver);
  private closing?: Promise<void>;
  /** Transactions that wait for locks get half of the pool, so that reads go on. */
  private readonly writers: Semaphore;

  constructor(options: DataSourceOptions) {
    super(options);
    this.writers = new Semaphore({
      size: Math.floor((options.poolSize ?? 2) / 2),
      patienceMs: ANSWER_TIMEOUT_MS,
      refusal: () => this.pool.waitedTooLong(),
    });
  }

  protected override createOwnRunner(mode?: ReplicationMode): QueryRunner {
    return guardRunner(super.createOwnRunner(mode), this.pool);
  }

  protected override whenAdmitted<Result>(transaction: () => Promise<Result>): Promise<Result> {
    return this.writers.run(transaction);
  }

  /** An unresponsive server never confirms the close. Committed data is safe without that confirmation. */
  protected disconnect(closePool: () => Promise<void>): Promise<void> {
    this.closing ??= withDeadline(closePool(), CLOSE_TIMEOUT_MS, () => new Error(AWAY)).catch(
      () => undefined,
    );
    return this.closing;
  }
}
