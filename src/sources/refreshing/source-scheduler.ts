import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Logger, type OnModuleDestroy, ServiceUnavailableException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type FindOptionsWhere, LessThanOrEqual, Repository } from 'typeorm';
import { outageOf } from '../../database/errors';
import { Every } from '../../jobs/every.decorator';
import { Leases } from '../../jobs/leases';
import { Source } from '../source.entity';
import { SourcesSettings } from '../sources.settings';
import { SourceRefresher } from './source-refresher';

const POLL_MS = 5000;
const LEASE_POLL_MS = 100;
/** Enough fetches at once that a few servers which stall do not hold up the other sources. */
const MAX_FETCHES = 12;

export const leaseOfSource = (id: number): string => `source ${id}`;

/** Fetches each source when it is due, on one instance at a time. */
@Injectable()
export class SourceScheduler implements OnModuleDestroy {
  private readonly logger = new Logger('Sources');
  /** The fetches that this instance is making, by the source's id. */
  private readonly running = new Map<number, Promise<boolean>>();
  private readonly stopping = new AbortController();
  private dueIds: number[] = [];

  constructor(
    @InjectRepository(Source) private readonly sources: Repository<Source>,
    private readonly leases: Leases,
    private readonly refresher: SourceRefresher,
    private readonly settings: SourcesSettings,
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  /** Every instance looks for due sources, because each source has a lease of its own. */
  @Every(POLL_MS, { onEveryInstance: true })
  async refreshDue(): Promise<void> {
    const due = await this.sources.find({
      select: { id: true },
      where: this.isDue(),
      order: { periodStart: 'ASC' },
    });
    this.dueIds = due.map(({ id }) => id).filter((id) => !this.running.has(id));
    this.startDue();
  }

  /** Fetches in the background. If that is cut short, the source is still due at the next poll. */
  refreshSoon(id: number): void {
    if (this.stopping.signal.aborted) return;
    const earlier = this.running.get(id);
    if (earlier) return void Promise.allSettled([earlier]).then(() => this.refreshSoon(id));
    void this.refresh(id, this.isDue())
      .catch((error: unknown) => {
        if (!outageOf(error) && !(error instanceof ServiceUnavailableException))
          this.logger.error({ msg: 'a source could not be refreshed', sourceId: id, error });
      })
      .then(() => this.startDue());
  }

  /**
   * First waits for any fetch that is under way, because that fetch may have missed the change that the caller wants to
   * see.
   */
  async refreshNow(id: number): Promise<void> {
    while (this.running.has(id) || !(await this.refresh(id))) await sleep(LEASE_POLL_MS);
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.allSettled(this.running.values());
  }

  private startDue(): void {
    while (this.running.size < MAX_FETCHES) {
      const id = this.dueIds.shift();
      if (id === undefined) return;
      this.refreshSoon(id);
    }
  }

  private refresh(id: number, condition: FindOptionsWhere<Source> = {}): Promise<boolean> {
    const fetching = this.fetchUnderLease(id, condition).finally(() => this.running.delete(id));
    this.running.set(id, fetching);
    return fetching;
  }

  /** Fetches the source if it meets the condition. Returns false if another instance holds its lease. */
  private async fetchUnderLease(id: number, condition: FindOptionsWhere<Source>): Promise<boolean> {
    if (!(await this.sources.existsBy({ ...condition, id }))) return true;
    await this.leases.create(leaseOfSource(id));
    return this.leases.hold(leaseOfSource(id), this.stopping.signal, async ({ signal }) => {
      // Another instance may have fetched the source in the meantime.
      const source = await this.sources.findOneBy({ ...condition, id });
      if (source) await this.refresher.refresh(source, signal);
    });
  }

  private isDue(): FindOptionsWhere<Source> {
    const now = Date.now();
    return {
      periodStart: LessThanOrEqual(now - this.settings.SOURCE_REFRESH_MINUTES * 60_000),
      notBefore: LessThanOrEqual(now),
    };
  }
}
