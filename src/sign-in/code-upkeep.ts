import { Injectable } from '@nestjs/common';
import { EntityManager, LessThan } from 'typeorm';
import { BackgroundJob } from '../database/background-job';
import { deleteIfAny } from '../database/delete-if-any';
import { HOUR_MS, SignInCode } from './sign-in-code.entity';

@Injectable()
export class CodeUpkeep extends BackgroundJob {
  protected readonly intervalMs = HOUR_MS / 6;

  constructor(private readonly db: EntityManager) {
    super();
  }

  protected run(): Promise<void> {
    return deleteIfAny(this.db, SignInCode, { createdAt: LessThan(Date.now() - HOUR_MS) });
  }
}
