import { Injectable, type OnModuleInit } from '@nestjs/common';
import { BackgroundJob } from '../database/background-job';
import { ChangeLog } from './change-log';

/** Numbers the changes that nobody has asked for, and prunes the old ones. */
@Injectable()
export class LogUpkeep extends BackgroundJob implements OnModuleInit {
  protected readonly intervalMs = 60_000;

  constructor(private readonly log: ChangeLog) {
    super();
  }

  /** Those of a restored backup come before any new one. */
  async onModuleInit(): Promise<void> {
    await this.log.head();
  }

  protected run(): Promise<void> {
    return this.log.prune(this.signal);
  }
}
