import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
  ServiceUnavailableException,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { outageOf } from '../../database/errors';
import { SourceLeases } from './source-leases';
import { SourceRefresher } from './source-refresher';

const POLL_MS = 5000;
const LEASE_POLL_MS = 100;
/** Enough that servers which stall hold no other source up. */
const AT_ONCE = 12;

/** Fetches each source when it is due. */
@Injectable()
export class SourceScheduler implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Sources');
  private readonly running = new Set<Promise<unknown>>();
  private readonly stopping = new AbortController();
  private timer?: NodeJS.Timeout;
  private takers = 0;

  constructor(
    private readonly leases: SourceLeases,
    private readonly refresher: SourceRefresher,
    private readonly host: HttpAdapterHost,
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  onApplicationBootstrap(): void {
    // A command has no HTTP, and fetches nothing.
    if (!this.host.httpAdapter) return;
    this.timer = setInterval(() => this.refreshDue(), POLL_MS).unref();
    this.refreshDue();
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.timer);
    this.stopping.abort();
    while (this.running.size > 0) await Promise.allSettled(this.running);
  }

  /** Waits for a fetch that is under way, which may have begun too early to see what the caller wants. */
  async refreshNow(id: number): Promise<void> {
    while (!(await this.track(this.refresh(id, 'now'))) && (await this.leases.exists(id)))
      await sleep(LEASE_POLL_MS);
  }

  refreshSoon(id: number): void {
    this.inBackground(this.refresh(id, 'if due'));
  }

  /** Starts as many of the sources that are due as there is room for. Each that ends makes room for the next. */
  refreshDue(): void {
    if (this.stopping.signal.aborted || this.takers >= AT_ONCE) return;
    this.inBackground(
      this.leases.dueIds(AT_ONCE).then((ids) => {
        for (const id of ids.slice(0, AT_ONCE - this.takers)) {
          this.takers++;
          const refreshing = this.refresh(id, 'if due').finally(() => this.takers--);
          this.inBackground(refreshing.then(() => this.refreshDue()));
        }
      }),
    );
  }

  private refresh(id: number, when: 'now' | 'if due'): Promise<boolean> {
    return this.leases.withLease(id, when, async (source, lost) => {
      const ending = new AbortController();
      const end = (): void =>
        ending.abort(new ServiceUnavailableException('the fetch was interrupted; try again shortly'));
      const causes = [lost, this.stopping.signal];
      for (const cause of causes) cause.addEventListener('abort', end);
      if (causes.some(({ aborted }) => aborted)) end();
      try {
        return await this.refresher.refresh(source, ending.signal);
      } finally {
        this.stopping.signal.removeEventListener('abort', end);
      }
    });
  }

  private track<Result>(work: Promise<Result>): Promise<Result> {
    this.running.add(work);
    return work.finally(() => this.running.delete(work));
  }

  /** What an outage or a stop has cut short is due still. */
  private inBackground(work: Promise<unknown>): void {
    this.track(work).catch((error: unknown) => {
      if (!outageOf(error) && !(error instanceof ServiceUnavailableException))
        this.logger.error({ msg: 'sources could not be refreshed', error });
    });
  }
}
