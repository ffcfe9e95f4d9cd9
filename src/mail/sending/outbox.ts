import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, Repository } from 'typeorm';
import { Person } from '../../auth/person.entity';
import { PeopleService } from '../../auth/people.service';
import { chunks } from '../../common/collections';
import { rowLock } from '../../database/dialect';
import type { Notice } from '../notices/notice';
import { OutgoingMail } from './outgoing-mail.entity';

const ROWS_PER_INSERT = 500;

export interface Addressed {
  personId: number;
  notice: Notice;
}

@Injectable()
export class Outbox {
  constructor(
    @InjectRepository(OutgoingMail) private readonly mails: Repository<OutgoingMail>,
    people: PeopleService,
  ) {
    people.onErasure.add((tx, personId) => tx.delete(OutgoingMail, { personId }));
  }

  /** Passes over those who have had a mail for this cause, or have erased themselves. */
  async add(cause: string, addressed: Addressed[], batch?: string): Promise<void> {
    for (const chunk of chunks(addressed, ROWS_PER_INSERT)) {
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

  async recipientsOf(cause: string): Promise<Set<number>> {
    return new Set(
      (await this.mails.find({ select: { personId: true }, where: { cause } })).map(
        ({ personId }) => personId,
      ),
    );
  }
}
