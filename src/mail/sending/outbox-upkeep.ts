import { Injectable } from '@nestjs/common';
import { EntityManager, type FindOptionsWhere, In, LessThan, LessThanOrEqual, MoreThan } from 'typeorm';
import { deleteIfAny } from '../../database/delete-if-any';
import { DAY_MS } from '../../events/time/event-date';
import { Every } from '../../jobs/every.decorator';
import { CLOCK_TOLERANCE_MS, HOUR_MS } from '../limits/clock';
import { SentMail } from '../limits/sent-mail.entity';
import { EventMessage } from '../messages/event-message.entity';
import { Mailer } from './mailer';
import { LONGEST_POSTPONEMENT_MS, Outbox, WAITING } from './outbox';
import { OutgoingMail, Priority } from './outgoing-mail.entity';

const DONE_KEPT_MS = 2 * DAY_MS;
const PATIENCE_MS = 7 * DAY_MS;
/**
 * A claim can also expire just because the database is busy. The claim's holder gets this much extra time to renew the
 * claim, or to record the mail as sent.
 */
const CLAIM_GRACE_MS = 10_000;

/** Both jobs read before they write, and are safe to run on several instances at once. */
@Injectable()
export class OutboxUpkeep {
  constructor(
    private readonly db: EntityManager,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {}

  /** Gives up on mail that has waited for a week, and deletes old rows. It also runs with mail off. */
  @Every(HOUR_MS, { onEveryInstance: true })
  async prune(): Promise<void> {
    const now = Date.now();
    await this.outbox.dropWaiting({ queuedAt: LessThan(now - PATIENCE_MS) }, 'expired');
    await deleteIfAny(this.db, OutgoingMail, { doneAt: LessThan(now - DONE_KEPT_MS) });
    await deleteIfAny(this.db, OutgoingMail, { queuedAt: LessThan(now - PATIENCE_MS) });
    await deleteIfAny(this.db, EventMessage, { sentAt: LessThan(now - PATIENCE_MS) });
    await deleteIfAny(this.db, SentMail, { sentAt: LessThan(now - DAY_MS) });
    await deleteIfAny(this.db, SentMail, { sentAt: MoreThan(now + CLOCK_TOLERANCE_MS) });
  }

  /** Makes mail urgent as its event comes near, and frees mail that a killed instance or a wrong clock has left stuck. */
  @Every(1000, { onEveryInstance: true })
  async reschedule(): Promise<void> {
    if (!this.mailer.isOn || !(await this.db.existsBy(OutgoingMail, WAITING))) return;
    const now = Date.now();
    const future = now + CLOCK_TOLERANCE_MS;
    const waiting = { ...WAITING, priority: In([Priority.Urgent, Priority.Ordinary, Priority.Bulk]) };
    await this.updateIfAny(
      [{ ...WAITING, priority: Priority.Ordinary, startsAt: LessThanOrEqual(now + DAY_MS) }],
      { priority: Priority.Urgent },
    );
    await this.updateIfAny(
      [{ claimedUntil: LessThan(now) }, { claimedUntil: MoreThan(future + CLOCK_TOLERANCE_MS) }],
      {
        claimedUntil: null,
        dueAt: now + CLAIM_GRACE_MS,
      },
    );
    await this.updateIfAny(
      [
        { ...waiting, dueAt: MoreThan(future), queuedAt: MoreThan(future) },
        { ...waiting, dueAt: MoreThan(future + LONGEST_POSTPONEMENT_MS) },
      ],
      { dueAt: now, queuedAt: now },
    );
  }

  private async updateIfAny(
    alternatives: FindOptionsWhere<OutgoingMail>[],
    columns: Partial<Pick<OutgoingMail, 'priority' | 'claimedUntil' | 'dueAt' | 'queuedAt'>>,
  ): Promise<void> {
    for (const where of alternatives)
      if (await this.db.existsBy(OutgoingMail, where)) await this.db.update(OutgoingMail, where, columns);
  }
}
