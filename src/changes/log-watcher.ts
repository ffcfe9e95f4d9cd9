import { Injectable } from '@nestjs/common';
import { BackgroundJob } from '../database/background-job';
import type { LogPosition } from './change';
import { ChangeLog } from './change-log';

type Watcher = (head: LogPosition) => void | Promise<void>;

/** One poll serves all the followers and streams of a process. While there are no watchers, no query is made. */
@Injectable()
export class LogWatcher extends BackgroundJob {
  protected readonly intervalMs = 200;
  private readonly watchers = new Set<Watcher>();

  constructor(private readonly log: ChangeLog) {
    super();
  }

  /** Calls `watcher` after every poll. Returns a function that unsubscribes it. */
  watch(watcher: Watcher): () => void {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  protected async run(): Promise<void> {
    if (this.watchers.size === 0) return;
    const head = await this.log.head();
    await Promise.all([...this.watchers].map(async (watcher) => watcher(head)));
  }
}
