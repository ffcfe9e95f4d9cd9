import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { digest } from '../common/digest';
import { Hooks } from '../common/hooks';
import { AfterReset, BeforeReset } from '../common/reset-hooks';
import { Repetition } from '../database/repetition';
import { EVERY } from './every.decorator';
import { Leases } from './leases';

/** How soon an instance asks again for a job that was not due, or that another instance was running. */
const ASK_AGAIN_MS = 60_000;

/** Runs the methods that have `@Every()`. */
@Injectable()
export class Scheduler implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly repetitions: Repetition[] = [];

  constructor(
    private readonly hooks: Hooks,
    private readonly leases: Leases,
    private readonly host: HttpAdapterHost,
  ) {}

  @AfterReset()
  onApplicationBootstrap(): void {
    // A command has no HTTP adapter.
    if (!this.host.httpAdapter) return;
    const jobs = this.hooks.of(EVERY);
    for (const job of jobs) {
      // Two modules may have classes of the same name, and each needs a lease of its own.
      const twinNumber = jobs.filter(({ label }) => label === job.label).indexOf(job);
      this.start(job, `every ${digest(job.label, String(twinNumber))}`);
    }
  }

  @BeforeReset()
  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.repetitions.splice(0).map((repetition) => repetition.stop()));
  }

  private start({ call, label, options }: typeof EVERY.handler, leaseName: string): void {
    const { ms, onEveryInstance } = options;
    let pauseMs = ms;
    const work = async (signal: AbortSignal): Promise<unknown> => {
      if (onEveryInstance) return call(signal);
      pauseMs = Math.min(ms, ASK_AGAIN_MS);
      await this.leases.create(leaseName);
      const run = async (lease: { signal: AbortSignal }): Promise<void> => {
        pauseMs = ms;
        await call(lease.signal);
      };
      return this.leases.hold(leaseName, signal, run, { restMs: ms });
    };
    const repetition = new Repetition(work, new Logger(label));
    this.repetitions.push(repetition);
    void repetition.start(() => pauseMs);
  }
}
