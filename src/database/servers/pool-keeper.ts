import type { Driver } from 'typeorm';
import { AWAY, BUSY, DatabaseUnavailableError, isOutOfConnections } from '../errors';
import { retryOn } from '../transactions/retry';

const RENEWAL_INTERVAL_MS = 1000;
/** This is a little longer than the lock timeout. Within that time a server answers even if all its statements wait. */
const RECENT_ANSWER_MS = 6000;

/** How TypeORM hands out a connection of `pg`, and one of `mysql2`. */
type Lease = [connection: object, release: (isBroken: boolean) => void] | { destroy(): void };

/**
 * Stands between TypeORM and its pool. After a failover, open connections still lead to the server that has become
 * read-only. Only new connections reach the writable server.
 */
export class PoolKeeper {
  private readonly generations = new WeakMap<object, number>();
  private generation = 0;
  private renewedAt = -Infinity;
  private answeredAt = -Infinity;

  constructor(driver: Driver) {
    const obtain = driver.obtainMasterConnection.bind(driver) as () => Promise<Lease>;
    driver.obtainMasterConnection = async () => {
      for (;;) {
        // The server counts a connection that was just closed for a moment longer.
        const lease = await retryOn(isOutOfConnections, obtain);
        if (this.isCurrent(Array.isArray(lease) ? lease[0] : lease)) return lease;
        if (Array.isArray(lease)) lease[1](true);
        else lease.destroy();
      }
    };
  }

  /** Marks this connection to be replaced before its next use. From time to time it marks all other connections too. */
  retire(connection: object): void {
    this.generations.set(connection, -1);
    if (performance.now() - this.renewedAt < RENEWAL_INTERVAL_MS) return;
    this.renewedAt = performance.now();
    this.generation++;
  }

  noteAnswer(): void {
    this.answeredAt = performance.now();
  }

  /** The error for work that waited too long for a connection. A server that answers others is only busy. */
  waitedTooLong(): DatabaseUnavailableError {
    return new DatabaseUnavailableError(performance.now() - this.answeredAt < RECENT_ANSWER_MS ? BUSY : AWAY);
  }

  private isCurrent(connection: object): boolean {
    if (!this.generations.has(connection)) this.generations.set(connection, this.generation);
    return this.generations.get(connection) === this.generation;
  }
}
