import { Inject, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { AfterReset, BeforeReset } from '../common/reset-hooks';
import { Repetition } from './repetition';

/**
 * A loop that every serving instance runs, and that other code can wake with `runNow()`. A command never runs it.
 * For ordinary timed work, use `@Every()`.
 */
export abstract class BackgroundJob implements OnApplicationBootstrap, OnModuleDestroy {
  protected abstract readonly intervalMs: number;
  protected readonly logger = new Logger(this.constructor.name);
  @Inject() private readonly host: HttpAdapterHost;
  private readonly repetition = new Repetition(() => this.run(), this.logger);

  /** Runs never overlap, and never reject. */
  readonly runNow = this.repetition.runNow;

  protected get isOn(): boolean {
    return true;
  }

  /** Aborts when the application stops. */
  protected get signal(): AbortSignal {
    return this.repetition.signal;
  }

  @AfterReset()
  onApplicationBootstrap(): void {
    if (this.host.httpAdapter && this.isOn) void this.repetition.start(() => this.intervalMs);
  }

  @BeforeReset()
  onModuleDestroy(): Promise<void> {
    return this.repetition.stop();
  }

  protected abstract run(): Promise<void>;
}
