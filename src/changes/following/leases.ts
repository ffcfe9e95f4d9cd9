import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { LessThan, Repository } from 'typeorm';
import { deleteIfAny } from '../../database/delete-if-any';
import { FollowerState } from './follower-state.entity';

const LEASE_MS = 20_000;
const RENEW_MS = 5000;

export interface Lease {
  position: number;
  /** Aborts when its holder stops, or the lease may have passed to another instance. */
  signal: AbortSignal;
  moveTo(position: number): Promise<void>;
}

/** Lets one instance at a time do a named piece of work. The lease of one that was killed runs out. */
@Injectable()
export class Leases {
  private readonly instance = randomUUID();

  constructor(@InjectRepository(FollowerState) private readonly states: Repository<FollowerState>) {}

  /** One that exists keeps its position. */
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
    return deleteIfAny(this.states.manager, FollowerState, { name });
  }

  find(name: string): Promise<FollowerState | null> {
    return this.states.findOneBy({ name });
  }

  /** Does nothing, and says so, where another instance has the lease. Calls for one name must not overlap. */
  async hold(name: string, stop: AbortSignal, work: (lease: Lease) => Promise<void>): Promise<boolean> {
    const mine = { name, leasedTo: this.instance };
    const extension = (): Partial<FollowerState> => ({
      leasedTo: this.instance,
      leasedUntil: Date.now() + LEASE_MS,
    });
    const { affected } = await this.states
      .createQueryBuilder()
      .update()
      .set(extension())
      .where([mine, { name, leasedUntil: LessThan(Date.now()) }])
      .execute();
    const state = affected ? await this.find(name) : null;
    if (!state) return false;

    const loss = new AbortController();
    const lose = (): void => loss.abort();
    const expiry = setTimeout(lose, LEASE_MS);
    if (stop.aborted) lose();
    stop.addEventListener('abort', lose);
    const renew = async (columns?: Partial<FollowerState>): Promise<void> => {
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
      await this.states.update(mine, { leasedTo: null, leasedUntil: 0 });
    }
  }
}
