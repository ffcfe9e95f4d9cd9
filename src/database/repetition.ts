import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '@nestjs/common';
import { coalesce } from '../common/coalesce';
import { outageOf } from './errors';

/** The longest delay that Node supports. A timer with a longer delay fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs a piece of work again and again in this process, and logs its failures. */
export class Repetition {
  private stopping = new AbortController();
  private lastRun?: Promise<void>;

  /** Runs never overlap, and never reject. */
  readonly runNow = coalesce(() => (this.lastRun = this.runSafely()));

  constructor(
    private readonly work: (signal: AbortSignal) => Promise<unknown>,
    private readonly logger: Logger,
  ) {}

  /** Aborts when `stop()` is called. */
  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** Runs the work now, and again after each pause. The promise resolves when the repetition has stopped. */
  async start(pauseMs: () => number): Promise<void> {
    if (this.signal.aborted) this.stopping = new AbortController();
    const { signal } = this;
    while (!signal.aborted) {
      await this.runNow();
      const pause = Math.min(pauseMs(), LONGEST_TIMER_MS);
      await sleep(pause, undefined, { signal, ref: false }).catch(() => undefined);
    }
  }

  /** Waits for a run that is under way. The repetition can be started again afterwards. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.lastRun;
  }

  private async runSafely(): Promise<void> {
    try {
      if (!this.signal.aborted) await this.work(this.signal);
    } catch (error) {
      // A database outage is not logged here, because requests report it and the next run catches up.
      if (!outageOf(error) && !this.signal.aborted)
        this.logger.error({ msg: 'background work failed', error });
    }
  }
}
