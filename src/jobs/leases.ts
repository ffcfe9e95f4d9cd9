import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { LessThan, MoreThan, Repository } from 'typeorm';
import { deleteIfAny } from '../database/delete-if-any';
import { LeaseState } from './lease-state.entity';

const LEASE_MS = 20_000;
const RENEW_MS = 5000;
/**
 * How far the clocks of two instances may differ. If a lease expires later than expected by more than this, it was
 * written with a wrong clock.
 */
const CLOCK_TOLERANCE_MS = 60_000;

export interface Lease {
  position: number;
  /** Aborts when the lease's holder stops, or when the lease may have passed to another instance. */
  signal: AbortSignal;
  moveTo(position: number): Promise<void>;
}

/** Lets one instance at a time do a named piece of work. If that instance is killed, its lease runs out. */
@Injectable()
export class Leases {
  private readonly instance = randomUUID();

  constructor(@InjectRepository(LeaseState) private readonly states: Repository<LeaseState>) {}

  /** Call this before the first `hold()` of a name. A lease that exists already keeps its position. */
  async create(name: string, position = 0): Promise<void> {
    if (await this.states.existsBy({ name })) return;
    await this.states
      .createQueryBuilder()
      .insert()
      .values({ name, position, leasedUntil: 0 })
      .orIgnore()
      .updateEntity(false)
      .execute();
  }

  remove(name: string): Promise<void> {
    return deleteIfAny(this.states.manager, LeaseState, { name });
  }

  find(name: string): Promise<LeaseState | null> {
    return this.states.findOneBy({ name });
  }

  /**
   * Runs `work` under the lease, or returns false if another instance has it. With `restMs`, nobody gets the
   * lease again until that long after `work` began. In one process, calls for one name must not overlap.
   */
  async hold(
    name: string,
    stop: AbortSignal,
    work: (lease: Lease) => Promise<void>,
    { restMs = 0 } = {},
  ): Promise<boolean> {
    const now = Date.now();
    const latestEnd = now + Math.ceil(Math.max(restMs, LEASE_MS)) + CLOCK_TOLERANCE_MS;
    const mine = { name, leasedTo: this.instance };
    const extension = (): Partial<LeaseState> => ({
      leasedTo: this.instance,
      leasedUntil: Date.now() + LEASE_MS,
    });
    const { affected } = await this.states
      .createQueryBuilder()
      .update()
      .set(extension())
      .where([mine, { name, leasedUntil: LessThan(now) }, { name, leasedUntil: MoreThan(latestEnd) }])
      .execute();
    const state = affected ? await this.find(name) : null;
    if (!state) return false;

    const loss = new AbortController();
    const lose = (): void => loss.abort();
    const expiry = setTimeout(lose, LEASE_MS);
    if (stop.aborted) lose();
    stop.addEventListener('abort', lose);
    const renew = async (columns?: Partial<LeaseState>): Promise<void> => {
      if ((await this.states.update(mine, { ...extension(), ...columns })).affected) expiry.refresh();
      else lose();
    };
    const renewal = setInterval(() => void renew().catch(() => undefined), RENEW_MS);
    try {
      await work({
        position: state.position,
        signal: loss.signal,
        moveTo: (position) => renew({ position }),
      });
      return true;
    } finally {
      clearInterval(renewal);
      clearTimeout(expiry);
      stop.removeEventListener('abort', lose);
      await this.states.update(mine, { leasedTo: null, leasedUntil: restMs && now + Math.floor(restMs) - 1 });
    }
  }
}
