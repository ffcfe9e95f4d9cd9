import { AsyncLocalStorage } from 'node:async_hooks';
import { DataSource, EntityManager, type QueryRunner, type ReplicationMode } from 'typeorm';
import type { IsolationLevel } from 'typeorm/driver/types/IsolationLevel';
import { DatabaseUnavailableError, isDeadlock, outageOf, TOO_MANY_WRITES } from '../errors';
import { retryOn } from './retry';

export const MAX_WAITING_WRITES = 1000;

type Work<Result> = (manager: EntityManager) => Promise<Result>;

interface Scope {
  /** This is unset once the transaction's callback has returned. */
  runner?: QueryRunner;
  lastNested: Promise<unknown>;
}

/**
 * The application's `DataSource`. Everything that runs inside a `transaction()` callback joins that
 * transaction. Without this, an injected repository would wait for a lock that its own caller holds.
 */
export abstract class AppDataSource extends DataSource {
  private readonly scopes = new AsyncLocalStorage<Scope>();
  private openScopes = 0;
  private waiting = 0;
  private onIdle?: () => void;
  /** The number of writes that share another write's transaction, through `batched()`. */
  batchedWrites = 0;

  /** The transactions that are running or waiting. */
  get pendingTransactions(): number {
    return this.waiting;
  }

  get isInTransaction(): boolean {
    return this.scopes.getStore()?.runner !== undefined;
  }

  override createEntityManager(runner?: QueryRunner): EntityManager {
    return runner ? super.createEntityManager(runner) : new RootManager(this);
  }

  override createQueryRunner(mode?: ReplicationMode): QueryRunner {
    const shared = this.scopes.getStore()?.runner;
    if (!shared) return this.createOwnRunner(mode);
    return Object.assign(Object.create(shared) as QueryRunner, { release: () => Promise.resolve() });
  }

  /** Implements `transaction()`. A transaction inside another becomes a savepoint. */
  transact<Result>(work: Work<Result>, isolation?: IsolationLevel): Promise<Result> {
    const scoped: Work<Result> = (manager) => this.inScope(manager, work);
    const outer = this.scopes.getStore();
    if (!outer?.runner) return this.transactUnscoped(scoped, isolation);
    // Savepoints form a stack, so the nested transactions of one transaction must run one after another.
    const { manager } = outer.runner;
    const nested = outer.lastNested.then(() => manager.transaction(scoped));
    outer.lastNested = nested.catch(() => undefined);
    return nested;
  }

  /**
   * A faster transaction that injected repositories do not join.
   * `work` must use only the manager that it is given.
   */
  async transactUnscoped<Result>(work: Work<Result>, isolation?: IsolationLevel): Promise<Result> {
    if (this.waiting >= MAX_WAITING_WRITES) throw new DatabaseUnavailableError(TOO_MANY_WRITES);
    this.waiting++;
    try {
      return await this.whenAdmitted(() => retryOn(isDeadlock, () => this.attempt(work, isolation)));
    } finally {
      if (--this.waiting === 0) this.onIdle?.();
    }
  }

  /** Makes injected repositories join `tx` while `work` runs, also if `transactUnscoped()` began it. */
  join<Result>(tx: EntityManager, work: () => Promise<Result>): Promise<Result> {
    const isJoined = this.scopes.getStore()?.runner === tx.queryRunner;
    return isJoined ? work() : this.inScope(tx, work);
  }

  override async destroy(): Promise<void> {
    if (this.waiting > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
    await this.disconnect(() => super.destroy());
  }

  protected createOwnRunner(mode?: ReplicationMode): QueryRunner {
    return super.createQueryRunner(mode);
  }

  protected whenAdmitted<Result>(transaction: () => Promise<Result>): Promise<Result> {
    return transaction();
  }

  protected abstract disconnect(closeDriver: () => Promise<void>): Promise<void>;

  private async attempt<Result>(work: Work<Result>, isolation?: IsolationLevel): Promise<Result> {
    const runner = this.createOwnRunner();
    try {
      await runner.startTransaction(isolation);
      const result = await work(runner.manager);
      await runner.commitTransaction();
      return result;
    } catch (error) {
      // If an outage undid the shared commit, report the outage. The original error may have been caused by data that
      // is now gone.
      const failure = await runner.rollbackTransaction().catch((reason: unknown) => reason);
      throw outageOf(failure) && !outageOf(error) ? failure : error;
    } finally {
      await runner.release();
    }
  }

  private async inScope<Result>(manager: EntityManager, work: Work<Result>): Promise<Result> {
    const scope: Scope = { runner: manager.queryRunner, lastNested: Promise.resolve() };
    this.openScopes++;
    try {
      return await this.scopes.run(scope, () => work(manager));
    } finally {
      scope.runner = undefined;
      await scope.lastNested;
      // AsyncLocalStorage slows every promise of the process,
      // so it is switched off while no transaction needs it.
      if (--this.openScopes === 0) this.scopes.disable();
    }
  }
}

/** `dataSource.transaction()` and `repository.manager.transaction()` both end here. */
class RootManager extends EntityManager {
  override transaction<Result>(first: IsolationLevel | Work<Result>, second?: Work<Result>): Promise<Result> {
    const dataSource = this.connection as AppDataSource;
    if (typeof first === 'function') return dataSource.transact(first);
    return second ? dataSource.transact(second, first) : Promise.reject(new Error('the callback is missing'));
  }
}

/** Whether this code runs inside a `transaction()` callback, where it sees what is not yet committed. */
export function isInTransaction(dataSource: DataSource): boolean {
  return dataSource instanceof AppDataSource && dataSource.isInTransaction;
}

export function joinTransaction<Result>(tx: EntityManager, work: () => Promise<Result>): Promise<Result> {
  return tx.connection instanceof AppDataSource ? tx.connection.join(tx, work) : work();
}

export function pendingWritesOf(dataSource: DataSource): number {
  return dataSource instanceof AppDataSource ? dataSource.pendingTransactions + dataSource.batchedWrites : 0;
}
