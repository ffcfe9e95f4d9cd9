import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { coalesce } from '../common/coalesce';
import { outageOf } from './errors';

/** Work that a serving instance does at its start and then again and again, and that a command never does. */
export abstract class BackgroundJob implements OnApplicationBootstrap, OnModuleDestroy {
  protected abstract readonly intervalMs: number;
  protected readonly logger = new Logger(this.constructor.name);
  @Inject() private readonly host: HttpAdapterHost;
  private readonly stopping = new AbortController();
  private lastRun?: Promise<void>;

  /** Runs never overlap, and never reject. */
  readonly runNow = coalesce(() => (this.lastRun = this.runSafely()));

  protected get isOn(): boolean {
    return true;
  }

  /** Aborts when the application stops. */
  protected get signal(): AbortSignal {
    return this.stopping.signal;
  }

  onApplicationBootstrap(): void {
    if (this.host.httpAdapter && this.isOn) void this.repeat();
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.lastRun;
  }

  protected abstract run(): Promise<void>;

  private async repeat(): Promise<void> {
    while (!this.signal.aborted) {
      await this.runNow();
      await sleep(this.intervalMs, undefined, { signal: this.signal, ref: false }).catch(() => undefined);
    }
  }

  private async runSafely(): Promise<void> {
    try {
      if (!this.signal.aborted) await this.run();
    } catch (error) {
      // Requests report an outage, and the next run makes up for this one.
      if (!outageOf(error) && !this.signal.aborted)
        this.logger.error({ msg: 'background work failed', error });
    }
  }
}
