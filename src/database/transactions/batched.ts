import type { DataSource, EntityManager } from 'typeorm';
import { groupBy, present } from '../../common/collections';
import { DatabaseUnavailableError, isLockTimeout, outageOf, TOO_MANY_WRITES } from '../errors';
import { AppDataSource, MAX_WAITING_WRITES } from './app-data-source';

const MAX_BATCH_SIZE = 100;
/**
 * Calls with a key wait in this process and hold no connection, so a whole crowd may wait without delaying other
 * writes.
 */
const MAX_WAITING_WITH_KEYS = 5000;

type Key = number | string;
type Work<Input, Output> = (tx: EntityManager, inputs: Input[]) => Promise<Output[]>;

interface Call<Input, Output> {
  input: Input;
  key?: Key;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

/**
 * Makes a write whose calls share one transaction while they wait. `work` gives one output for each input,
 * and must use nothing but the manager that it is given.
 *
 * `keyOf` names what a call contends for, such as the row that it locks. While a batch with that key runs, further
 * calls wait in this process, in the order of their arrival, and not each on a pooled connection.
 */
export function batched<Input, Output>(
  dataSource: DataSource,
  work: Work<Input, Output>,
  keyOf?: (input: Input) => Key,
): (input: Input) => Promise<Output> {
  const alone = async (input: Input): Promise<Output> =>
    present((await dataSource.transaction((tx) => work(tx, [input])))[0]);
  if (!(dataSource instanceof AppDataSource)) return alone;
  const queue = new BatchQueue(dataSource, work);
  return (input) => (dataSource.isInTransaction ? alone(input) : queue.add(input, keyOf?.(input)));
}

class BatchQueue<Input, Output> {
  private waiting: Call<Input, Output>[] = [];
  private unanswered = 0;
  private readonly runningKeys = new Set<Key | undefined>();
  /**
   * Whether a transaction has been requested but has not begun. A transaction picks up its calls only when it begins.
   */
  private isStarting = false;

  constructor(
    private readonly dataSource: AppDataSource,
    private readonly work: Work<Input, Output>,
  ) {}

  async add(input: Input, key?: Key): Promise<Output> {
    const limit = key === undefined ? MAX_WAITING_WRITES : MAX_WAITING_WITH_KEYS;
    if (this.unanswered >= limit) throw new DatabaseUnavailableError(TOO_MANY_WRITES);
    this.unanswered++;
    this.dataSource.batchedWrites++;
    try {
      return await new Promise((resolve, reject) => {
        this.waiting.push({ input, key, resolve, reject });
        if (!this.runningKeys.has(key)) this.startIfNeeded();
      });
    } finally {
      this.unanswered--;
      this.dataSource.batchedWrites--;
    }
  }

  private startIfNeeded(): void {
    if (this.isStarting || this.waiting.every(({ key }) => this.runningKeys.has(key))) return;
    this.isStarting = true;
    void this.runNextBatch();
  }

  private async runNextBatch(): Promise<void> {
    let batch: Call<Input, Output>[] | undefined;
    // After a deadlock the transaction runs again, with the same calls.
    const takeBatch = (): Call<Input, Output>[] => (batch ??= this.takeBatch());
    await this.run(takeBatch);
    for (const { key } of takeBatch()) this.runningKeys.delete(key);
    this.startIfNeeded();
  }

  private takeBatch(): Call<Input, Output>[] {
    const batch = this.take(({ key }) => !this.runningKeys.has(key), MAX_BATCH_SIZE);
    for (const { key } of batch) if (key !== undefined) this.runningKeys.add(key);
    this.isStarting = false;
    this.startIfNeeded();
    return batch;
  }

  private take(isWanted: (call: Call<Input, Output>) => boolean, limit = Infinity): Call<Input, Output>[] {
    const taken = new Set(this.waiting.filter(isWanted).slice(0, limit));
    this.waiting = this.waiting.filter((call) => !taken.has(call));
    return [...taken];
  }

  private async run(getCalls: () => Call<Input, Output>[]): Promise<void> {
    const work = (tx: EntityManager): Promise<Output[]> =>
      this.work(
        tx,
        getCalls().map(({ input }) => input),
      );
    try {
      // The transaction counts as a pending write by itself, and stands for one of its calls.
      this.dataSource.batchedWrites--;
      const outputs = await this.dataSource
        .transactUnscoped(work)
        .finally(() => this.dataSource.batchedWrites++);
      for (const [index, { resolve }] of getCalls().entries()) resolve(present(outputs[index]));
    } catch (error) {
      await this.recover(getCalls(), error);
    }
  }

  /** One bad input, or one row that stays locked, must not fail the other calls of its batch. */
  private async recover(calls: Call<Input, Output>[], error: unknown): Promise<void> {
    const isOutage = outageOf(error) !== undefined;
    const byKey = groupBy(calls, ({ key }) => key);
    if (!isOutage && calls.length > 1) {
      await Promise.all(calls.map((call) => this.run(() => [call])));
    } else if (isLockTimeout(error) && byKey.size > 1) {
      await Promise.all([...byKey.values()].map((ofKey) => this.run(() => ofKey)));
    } else {
      // Waiting calls with the same keys fail too. Otherwise each of their batches would run into its own timeout.
      const behind = isOutage ? this.take(({ key }) => byKey.has(key)) : [];
      for (const { reject } of [...calls, ...behind]) reject(error);
    }
  }
}
