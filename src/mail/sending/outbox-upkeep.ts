import { Injectable } from '@nestjs/common';
import { EntityManager, LessThan } from 'typeorm';
import { BackgroundJob } from '../../database/background-job';
import { deleteIfAny } from '../../database/delete-if-any';
import { DAY_MS } from '../../events/time/event-date';
import { EventMessage } from '../messages/event-message.entity';
import { OutgoingMail } from './outgoing-mail.entity';

const DONE_KEPT_MS = 2 * DAY_MS;
const PATIENCE_MS = 7 * DAY_MS;

/** Prunes what has been sent, and gives up on what could not be for a week. It also runs with mail off. */
@Injectable()
export class OutboxUpkeep extends BackgroundJob {
  protected readonly intervalMs = 3_600_000;

  constructor(private readonly db: EntityManager) {
    super();
  }

  protected async run(): Promise<void> {
    const tooOld = LessThan(Date.now() - PATIENCE_MS);
    await deleteIfAny(this.db, OutgoingMail, { doneAt: LessThan(Date.now() - DONE_KEPT_MS) });
    await deleteIfAny(this.db, OutgoingMail, { queuedAt: tooOld });
    await deleteIfAny(this.db, EventMessage, { sentAt: tooOld });
  }
}
