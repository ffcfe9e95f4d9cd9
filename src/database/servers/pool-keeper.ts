import type { Driver } from 'typeorm';
import { isOutOfConnections } from '../errors';
import { retryOn } from '../transactions/retry';

const RENEWAL_INTERVAL_MS = 1000;

/** How TypeORM hands out a connection of `pg`, and one of `mysql2`. */
type Lease = [connection: object, release: (isBroken: boolean) => void] | { destroy(): void };

/**
 * Stands between TypeORM and its pool. After a failover the open connections still lead to the server that has
 * turned read-only, and only new ones find the writable one.
 */
export class PoolKeeper {
  private readonly generations = new WeakMap<object, number>();
  private generation = 0;
  private renewedAt = -Infinity;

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

  /** Has this connection replaced before its next use, and now and then all the others too. */
  retire(connection: object): void {
    this.generations.set(connection, -1);
    if (performance.now() - this.renewedAt < RENEWAL_INTERVAL_MS) return;
    this.renewedAt = performance.now();
    this.generation++;
  }

  private isCurrent(connection: object): boolean {
    if (!this.generations.has(connection)) this.generations.set(connection, this.generation);
    return this.generations.get(connection) === this.generation;
  }
}
