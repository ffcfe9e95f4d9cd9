import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../common/user-error';
import { DatabaseUnavailableError, LOCKED } from '../errors';
import type { SqlitePool } from './sqlite-pool';
import { Turn } from './turn';

const LOCK_PATIENCE_MS = 5000;
const ABANDONED_TURN_MS = 10_000;
// SQLite's own back-off sleeps up to 100 ms, and would miss the gaps between another process's commits.
const LOCK_POLL_MS = 2;
const WATCH_INTERVAL_MS = 500;
const MAX_TURNS_PER_COMMIT = 100;
// This limit keeps a queue of slow transactions from locking another process out of the file.
const MAX_MS_PER_COMMIT = 200;
const PAUSE_FOR_OTHERS_MS = 3 * LOCK_POLL_MS;

const HELD_IDLY =
  'an open transaction holds the database and does nothing; inside a transaction, write through its manager';

interface Waiter {
  since: number;
  resolve: (turn: Turn) => void;
  reject: (error: unknown) => void;
}

/**
 * SQLite has one writing connection, on which one request's rollback would undo another's insert. So transactions take
 * turns. Waiting transactions share a commit and its fsync, each under its own savepoint.
 */
export class WriteQueue {
  private readonly waiters: Waiter[] = [];
  private draining?: Promise<void>;
  private current?: Turn;

  constructor(private readonly connection: SqlitePool) {}

  get length(): number {
    return this.waiters.length + (this.current ? 1 : 0);
  }

  take(): Promise<Turn> {
    return new Promise((resolve, reject) => {
      this.waiters.push({ since: Date.now(), resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async close(): Promise<void> {
    await this.draining;
    await this.connection.end();
  }

  private async drain(): Promise<void> {
    const watch = setInterval(() => this.watchIdleTurn(), WATCH_INTERVAL_MS);
    let heldAt = Date.now();
    while (this.waiters.length > 0) {
      if (!(await this.begin(heldAt))) continue;
      const deadline = performance.now() + MAX_MS_PER_COMMIT;
      await this.shareCommit(deadline);
      if (performance.now() > deadline && this.waiters.length > 0) await sleep(PAUSE_FOR_OTHERS_MS);
      heldAt = Date.now();
    }
    clearInterval(watch);
    this.draining = undefined;
  }

  /**
   * Takes the file's lock.
   * Waiting transactions are refused only if this process has not had the lock for a while.
   */
  private async begin(lastHeldAt: number): Promise<boolean> {
    try {
      await this.run('BEGIN IMMEDIATE');
      return true;
    } catch (error) {
      if (errorCode(error) === 'SQLITE_BUSY') {
        if (Date.now() - lastHeldAt > LOCK_PATIENCE_MS) this.refuseOverdue(LOCKED);
        await sleep(LOCK_POLL_MS);
      } else {
        await this.rollBack();
        for (const { reject } of this.waiters.splice(0)) reject(error);
      }
      return false;
    }
  }

  private async shareCommit(deadline: number): Promise<void> {
    const count = Math.min(this.waiters.length, MAX_TURNS_PER_COMMIT);
    const turns: Turn[] = [];
    try {
      let isWanted = true;
      if (count === 1) isWanted = await this.giveTurn(turns);
      else
        while (turns.length < count && this.waiters.length > 0 && performance.now() <= deadline)
          await this.giveIsolatedTurn(turns);
      await (isWanted ? this.run('COMMIT') : this.rollBack());
      for (const turn of turns) turn.settle();
    } catch (error) {
      await this.rollBack();
      for (const turn of turns) turn.settle(error as Error);
      if (turns.length === 0) this.waiters.shift()?.reject(error);
    }
  }

  private async giveIsolatedTurn(turns: Turn[]): Promise<void> {
    await this.run('SAVEPOINT turn');
    if (!(await this.giveTurn(turns))) await this.run('ROLLBACK TO turn');
    await this.run('RELEASE turn');
  }

  /** Lets the next transaction run, and returns whether it wants to commit. */
  private async giveTurn(turns: Turn[]): Promise<boolean> {
    const turn = (this.current = new Turn(this.connection));
    turns.push(turn);
    this.waiters.shift()?.resolve(turn);
    return turn.ended.finally(() => (this.current = undefined));
  }

  /**
   * Handles an open transaction that does nothing.
   * It may be waiting for a queued write, or may have forgotten to commit.
   */
  private watchIdleTurn(): void {
    const idleMs = this.current?.idleMs ?? 0;
    if (idleMs > LOCK_PATIENCE_MS) this.refuseOverdue(HELD_IDLY);
    if (idleMs > ABANDONED_TURN_MS) this.current?.abandon(new DatabaseUnavailableError(HELD_IDLY));
  }

  private refuseOverdue(reason: string): void {
    const overdue = this.waiters.findLastIndex(({ since }) => Date.now() - since > LOCK_PATIENCE_MS) + 1;
    for (const { reject } of this.waiters.splice(0, overdue)) reject(new DatabaseUnavailableError(reason));
  }

  private async rollBack(): Promise<void> {
    // This fails only where no transaction is left to roll back.
    await this.run('ROLLBACK').catch(() => undefined);
  }

  private run(text: string): Promise<unknown> {
    return this.connection.perform({ method: 'run', text, values: [] });
  }
}
