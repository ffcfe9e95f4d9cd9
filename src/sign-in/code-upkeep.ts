import { Injectable } from '@nestjs/common';
import { BackgroundJob } from '../database/background-job';
import { PendingSignIns } from './pending-sign-ins';

@Injectable()
export class CodeUpkeep extends BackgroundJob {
  protected readonly intervalMs = 600_000;

  constructor(private readonly pending: PendingSignIns) {
    super();
  }

  protected run(): Promise<void> {
    return this.pending.prune();
  }
}
