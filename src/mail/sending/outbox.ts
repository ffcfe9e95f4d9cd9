import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, IsNull, LessThanOrEqual, MoreThan, Repository } from 'typeorm';
import { Person } from '../../auth/person.entity';
import { PeopleService } from '../../auth/people.service';
import { watchDeliveries } from '../../changes/following/delivery-gauges';
import { chunks } from '../../common/collections';
import { Gauges } from '../../common/gauges';
import { rowLock } from '../../database/dialect';
import type { Notice } from '../notices/notice';
import { OutgoingMail } from './outgoing-mail.entity';

const ROWS_PER_STATEMENT = 500;
const WAITING = { doneAt: IsNull() };

export interface Addressed {
  personId: number;
  notice: Notice;
}

@Injectable()
export class Outbox {
  constructor(
    @InjectRepository(OutgoingMail) private readonly mails: Repository<OutgoingMail>,
    people: PeopleService,
    gauges: Gauges,
  ) {
    people.onErasure.add((tx, personId) => tx.delete(OutgoingMail, { personId }));
    watchDeliveries(
      gauges,
      'mail',
      () => mails.countBy(WAITING),
      () => mails.countBy({ ...WAITING, failures: MoreThan(0) }),
    );
  }

  /** Passes over those who have had a mail for this cause, or have erased themselves. */
  async add(cause: string, addressed: Addressed[], batch?: string): Promise<void> {
    for (const chunk of chunks(addressed, ROWS_PER_STATEMENT)) {
      await this.mails.manager.transaction(async (tx) => {
        const where = { id: In(chunk.map(({ personId }) => personId)) };
        const present = new Set(
          (await tx.find(Person, { select: { id: true }, where, lock: rowLock(tx, 'pessimistic_read') })).map(
            ({ id }) => id,
          ),
        );
        const now = Date.now();
        const rows = chunk
          .filter(({ personId }) => present.has(personId))
          .map(({ personId, notice }) => ({
            personId,
            notice,
            cause,
            batch,
            eventId: notice.event.id,
            queuedAt: now,
            dueAt: now,
          }));
        if (rows.length > 0)
          await tx
            .createQueryBuilder()
            .insert()
            .into(OutgoingMail)
            .values(rows)
            .orIgnore()
            .updateEntity(false)
            .execute();
      });
    }
  }

  nextDue(): Promise<OutgoingMail | null> {
    return this.mails.findOne({
      where: { ...WAITING, dueAt: LessThanOrEqual(Date.now()) },
      order: { dueAt: 'ASC', id: 'ASC' },
    });
  }

  /** In the order in which they were queued. */
  waitingFor(personId: number): Promise<OutgoingMail[]> {
    return this.mails.find({ where: { ...WAITING, personId }, order: { id: 'ASC' } });
  }

  /** The latest first. */
  receivedSince(time: number, { personId, eventId }: OutgoingMail): Promise<OutgoingMail[]> {
    return this.mails.find({
      where: { personId, eventId, doneAt: MoreThan(time), outcome: In(['sent', 'enclosed']) },
      order: { doneAt: 'DESC' },
    });
  }

  countSentSince(time: number): Promise<number> {
    return this.mails.countBy({ doneAt: MoreThan(time), outcome: 'sent' });
  }

  async update(
    mails: OutgoingMail[],
    columns: Partial<Pick<OutgoingMail, 'dueAt' | 'failures' | 'notice' | 'doneAt' | 'outcome'>>,
  ): Promise<void> {
    for (const chunk of chunks(mails, ROWS_PER_STATEMENT))
      await this.mails.update({ id: In(chunk.map(({ id }) => id)) }, columns);
  }

  drop(mails: OutgoingMail[]): Promise<void> {
    return this.update(mails, { doneAt: Date.now(), outcome: 'dropped' });
  }

  /** Takes those that went out as one mail. */
  markSent(group: OutgoingMail[]): Promise<void> {
    return this.mails.manager.transaction(async () => {
      await this.update(group.slice(0, 1), { doneAt: Date.now(), outcome: 'sent' });
      await this.update(group.slice(1), { doneAt: Date.now(), outcome: 'enclosed' });
    });
  }

  async recipientsOf(cause: string): Promise<Set<number>> {
    return new Set(
      (await this.mails.find({ select: { personId: true }, where: { cause } })).map(
        ({ personId }) => personId,
      ),
    );
  }
}
