import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager } from 'typeorm';
import { Semaphore } from '../../common/semaphore';
import { DatabaseUnavailableError, TOO_MANY_WRITES } from '../errors';
import { isInTransaction } from './app-data-source';

const CONNECTIONS_PER_TRANSACTION = 10;
const MAX_WAITING_PER_PERSON = 200;
/** On SQLite, the pause lets waiting short writes commit by themselves, and not with the next long transaction. */
const PAUSE_MS = 5;

/**
 * Runs transactions that write hundreds of rows. They wait here and not in the database's queue, so a short write
 * waits for one or two of them at most. People take turns, so nobody waits for all of another person's requests.
 */
export class LongTransactions {
  private readonly shared: Semaphore;
  private readonly byPerson = new Map<number | undefined, Semaphore>();

  constructor(private readonly dataSource: DataSource) {
    const size = Math.ceil((dataSource.options.poolSize ?? 1) / CONNECTIONS_PER_TRANSACTION);
    this.shared = new Semaphore({ size });
  }

  async run<Result>(
    personId: number | undefined,
    work: (tx: EntityManager) => Promise<Result>,
  ): Promise<Result> {
    const transact = (): Promise<Result> => this.dataSource.transaction(work);
    // A caller inside a transaction may hold locks that the queued transactions need, so it must not wait for them.
    if (isInTransaction(this.dataSource)) return transact();
    const own =
      this.byPerson.get(personId) ??
      new Semaphore({
        size: 1,
        maxWaiting: MAX_WAITING_PER_PERSON,
        refusal: () => new DatabaseUnavailableError(TOO_MANY_WRITES),
      });
    this.byPerson.set(personId, own);
    const mustWait = !own.isIdle || !this.shared.isIdle;
    try {
      return await own.run(() =>
        this.shared.run(() => (mustWait ? sleep(PAUSE_MS).then(transact) : transact())),
      );
    } finally {
      if (own.isIdle) this.byPerson.delete(personId);
    }
  }
}
