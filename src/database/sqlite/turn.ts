import { errorCode } from '../../common/user-error';
import type { Outcome, SqlitePool, Statement } from './sqlite-pool';

/** After these errors SQLite may have rolled back by itself, so a further statement would commit on its own. */
const ENDS_TRANSACTION = /^SQLITE_(FULL|IOERR|NOMEM|BUSY|INTERRUPT)$/;

/** One transaction's time on the writing connection. */
export class Turn {
  /** Resolves to whether the transaction wants to commit. It rejects if the shared transaction is lost. */
  readonly ended: Promise<boolean>;
  /** Tells the holder how the shared commit went. */
  settle: (failure?: Error) => void;
  private readonly settled: Promise<Error | undefined>;
  private end: (isWanted: boolean) => void;
  private lose: (failure: Error) => void;
  private failure?: Error;
  private running = 0;
  private activeAt = performance.now();

  constructor(private readonly connection: SqlitePool) {
    this.ended = new Promise((resolve, reject) => ([this.end, this.lose] = [resolve, reject]));
    this.settled = new Promise((resolve) => (this.settle = resolve));
  }

  get idleMs(): number {
    return this.running > 0 ? 0 : performance.now() - this.activeAt;
  }

  async perform(statement: Statement): Promise<Outcome> {
    if (this.failure) throw this.failure;
    this.running++;
    try {
      return await this.connection.perform(statement);
    } catch (error) {
      if (ENDS_TRANSACTION.test(errorCode(error) ?? '')) this.lose((this.failure = error as Error));
      throw error;
    } finally {
      this.running--;
      this.activeAt = performance.now();
    }
  }

  /** A rollback also waits for the shared commit, because its reason may depend on what an earlier turn wrote. */
  async finish(isWanted: boolean): Promise<void> {
    this.end(isWanted);
    const failure = (await this.settled) ?? this.failure;
    if (failure) throw failure;
  }

  abandon(failure: Error): void {
    this.failure = failure;
    this.end(false);
  }
}
