import { Logger } from '@nestjs/common';
import { outageOf } from '../../database/errors';
import type { Change, LogPosition } from '../change';
import type { ChangeLog } from '../change-log';
import type { Lease, Leases } from '../../jobs/leases';

export interface Round {
  /** Marks a change, and all before it, as dealt with. */
  done(change: Change): void;
  /** Whether the follower should return now, so that its position is stored. The remaining changes come again. */
  isOver(): boolean;
  signal: AbortSignal;
}

/** Receives the waiting changes, in order. It may return the milliseconds to wait before its next call. */
export type Follower = (changes: Change[], round: Round) => Promise<number | void>;

export interface FollowingOptions {
  /** Called when the follower has no stored position. */
  ifUnregistered?: () => Promise<void>;
  /** Called before the follower moves past changes that were pruned before it saw them. */
  onGap?: () => Promise<unknown>;
}

const CHANGES_PER_ROUND = 500;
const ROUND_MS = 1000;
const LEASE_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

/** Feeds the log to one follower in this process, under a lease. */
export class Following {
  private readonly logger = new Logger('Changes');
  private readonly stopping = new AbortController();
  private position?: number;
  private restsUntil = 0;
  private failures = 0;
  private running?: Promise<void>;

  constructor(
    private readonly name: string,
    private readonly follower: Follower,
    private readonly log: ChangeLog,
    private readonly leases: Leases,
    private readonly options: FollowingOptions,
  ) {}

  /** Returns at once, so that a follower that is stuck delays no other. */
  notify(head: LogPosition): void {
    if (this.running || head.number === this.position || Date.now() < this.restsUntil) return;
    this.running = this.catchUp(head)
      .catch((error: unknown) => this.fail(error))
      .finally(() => (this.running = undefined));
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async catchUp(head: LogPosition): Promise<void> {
    // Another instance may have done the work. Reading the position first avoids the write that takes a lease.
    this.position = (await this.leases.find(this.name))?.position;
    if (this.position === undefined) return this.options.ifUnregistered?.();
    if (this.position >= head.number) return;
    if (!(await this.leases.hold(this.name, this.stopping.signal, (lease) => this.work(lease, head))))
      this.restsUntil = Date.now() + LEASE_RETRY_MS;
  }

  private async work(lease: Lease, head: LogPosition): Promise<void> {
    const { signal } = lease;
    let { position } = lease;
    while (!signal.aborted && Date.now() >= this.restsUntil) {
      const changes = await this.log.from(position + 1, CHANGES_PER_ROUND);
      if ((changes[0]?.number ?? head.number + 1) > position + 1)
        position = await this.passGap(lease, position);
      if (changes.length === 0) {
        if (position < head.number) await lease.moveTo((position = head.number));
        break;
      }
      const deadline = performance.now() + ROUND_MS;
      const before = position;
      try {
        const rest = await this.follower(changes, {
          signal,
          done: ({ number }) => void (position = Math.max(position, number)),
          isOver: () => signal.aborted || performance.now() > deadline,
        });
        if (rest) this.restsUntil = Date.now() + rest;
        this.failures = 0;
      } finally {
        if (position !== before) await lease.moveTo(position);
      }
    }
    this.position = position;
  }

  /** Reports the changes after `position` that were pruned, if any, and returns the position to go on from. */
  private async passGap(lease: Lease, position: number): Promise<number> {
    const { number } = await this.log.lastPruned();
    if (number <= position) return position;
    this.logger.warn({ msg: 'changes were pruned before a follower saw them', follower: this.name });
    await this.options.onGap?.();
    await lease.moveTo(number);
    return number;
  }

  private fail(error: unknown): void {
    const isOutage = outageOf(error) !== undefined;
    this.restsUntil =
      Date.now() + Math.min(LEASE_RETRY_MS * 2 ** (isOutage ? 0 : this.failures++), LONGEST_RETRY_MS);
    if (!isOutage && !this.stopping.signal.aborted)
      this.logger.error({
        msg: 'a follower failed, and will get the change again',
        follower: this.name,
        error,
      });
  }
}
