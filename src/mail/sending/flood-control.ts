import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, MoreThan, Repository } from 'typeorm';
import { present } from '../../common/collections';
import { DAY_MS } from '../../events/time/event-date';
import { OutgoingMail } from './outgoing-mail.entity';

const NOTICES_PER_DAY = 10;
/** From here on, only the newest is sent, after a quiet moment. So a burst leaves room for its last word. */
const SENT_UNCONDITIONALLY = 5;
const QUIET_STEP_MS = 1000;

/** Keeps to ten notices a day for a person and an event. A manager's messages have a limit of their own. */
@Injectable()
export class FloodControl {
  constructor(@InjectRepository(OutgoingMail) private readonly mails: Repository<OutgoingMail>) {}

  /** If not, it has been put off, or dropped for a newer one. */
  async admits(mail: OutgoingMail): Promise<boolean> {
    const isNotice = ({ notice }: OutgoingMail): boolean => notice.kind !== 'message';
    if (!isNotice(mail)) return true;
    const pair = { personId: mail.personId, eventId: mail.eventId };
    const sent = (
      await this.mails.find({
        where: { ...pair, sentAt: MoreThan(Date.now() - DAY_MS) },
        order: { sentAt: 'DESC' },
      })
    ).filter(isNotice);
    if (sent.length < SENT_UNCONDITIONALLY) return true;

    const waiting = (
      await this.mails.find({ where: { ...pair, sentAt: IsNull() }, order: { id: 'ASC' } })
    ).filter(isNotice);
    const news = waiting.filter(({ notice }) => notice.kind !== 'reminder');
    const newest = mail.notice.kind === 'reminder' ? mail : present(news.at(-1));
    const dropped = newest === mail ? [] : news.slice(0, -1);
    const dayIsFullUntil = (sent[NOTICES_PER_DAY - 1]?.sentAt ?? -Infinity) + DAY_MS;
    const dueAt = Math.max(
      dayIsFullUntil,
      newest.queuedAt + (sent.length - SENT_UNCONDITIONALLY + 1) * QUIET_STEP_MS,
    );
    if (dropped.length === 0 && dueAt <= Date.now()) return true;

    // The newest has none if the person now waits in line, and their calendar must still lose the seat.
    const invitation =
      newest.notice.invitation ?? dropped.findLast(({ notice }) => notice.invitation)?.notice.invitation;
    await this.mails.manager.transaction(async () => {
      await this.mails.update(newest.id, { dueAt, notice: { ...newest.notice, invitation } });
      if (dropped.length > 0) await this.mails.delete(dropped.map(({ id }) => id));
    });
    return false;
  }
}
