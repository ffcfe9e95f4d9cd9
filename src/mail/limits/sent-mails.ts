import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Not, Repository } from 'typeorm';
import type { Person } from '../../auth/person.entity';
import { digest } from '../../common/digest';
import { insertEntities } from '../../database/rows';
import { DAY_MS } from '../../events/time/event-date';
import { categoryOf, type OutgoingMail } from '../sending/outgoing-mail.entity';
import { HOUR_MS, withinLast } from './clock';
import { SentMail } from './sent-mail.entity';

const recipientOf = ({ identityDigest }: Person): string => digest('mail', identityDigest);

@Injectable()
export class SentMails {
  constructor(@InjectRepository(SentMail) private readonly sent: Repository<SentMail>) {}

  /** Records one sent mail. `rows` are the rows of the outbox that the mail contained. */
  record(person: Person, rows: OutgoingMail[]): Promise<void> {
    const categories = new Map(rows.map((row) => [row.eventId, categoryOf(row)]));
    const common = { recipient: recipientOf(person), sentAt: Date.now() };
    return insertEntities(
      this.sent.manager,
      SentMail,
      [...categories].map(([eventId, category], index) => ({
        ...common,
        eventId,
        category,
        isEnclosed: index > 0 ? (1 as const) : (0 as const),
      })),
    );
  }

  /** What the person was sent in the last day, newest first. */
  receivedBy(person: Person): Promise<SentMail[]> {
    return this.sent.find({
      where: { recipient: recipientOf(person), sentAt: withinLast(DAY_MS) },
      order: { sentAt: 'DESC' },
    });
  }

  async countLastHour(): Promise<{ all: number; bulk: number }> {
    const where = { sentAt: withinLast(HOUR_MS), isEnclosed: 0 } as const;
    return {
      all: await this.sent.countBy(where),
      bulk: await this.sent.countBy({ ...where, category: 'bulk' }),
    };
  }

  /** Whether the server has accepted mail for anyone but this person after the given time. */
  hasReachedOthers(person: Person, since: number): Promise<boolean> {
    return this.sent.existsBy({
      recipient: Not(recipientOf(person)),
      sentAt: withinLast(Date.now() - since + 1),
    });
  }
}
