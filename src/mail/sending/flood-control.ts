import { Injectable } from '@nestjs/common';
import { present } from '../../common/collections';
import { DAY_MS } from '../../events/time/event-date';
import { Outbox } from './outbox';
import type { OutgoingMail } from './outgoing-mail.entity';

const NOTICES_PER_DAY = 10;
/** From here on, only the newest is sent, after a quiet moment. So a burst leaves room for its last word. */
const SENT_UNCONDITIONALLY = 5;
const QUIET_STEP_MS = 1000;

/** A manager's messages have a limit of their own. */
export const isNotice = ({ notice }: OutgoingMail): boolean => notice.kind !== 'message';

/** Keeps to ten notices a day for a person and an event. */
@Injectable()
export class FloodControl {
  constructor(private readonly outbox: Outbox) {}

  /** `waiting` is all that waits for its person. If not, it has been put off, or dropped for a newer one. */
  async admits(mail: OutgoingMail, waiting: OutgoingMail[]): Promise<boolean> {
    const received = isNotice(mail) ? await this.receivedToday(mail) : [];
    if (received.length < SENT_UNCONDITIONALLY) return true;

    // A reminder tells of no change, so it neither replaces a notice nor is replaced.
    const isNews = (other: OutgoingMail): boolean =>
      other.eventId === mail.eventId && isNotice(other) && other.notice.kind !== 'reminder';
    const stale = isNews(mail) ? waiting.filter(isNews) : [];
    const newest = stale.pop() ?? mail;
    const tenth = received[NOTICES_PER_DAY - 1];
    const dueAt = Math.max(
      tenth ? present(tenth.doneAt) + DAY_MS : 0,
      newest.queuedAt + (received.length - SENT_UNCONDITIONALLY + 1) * QUIET_STEP_MS,
    );
    if (stale.length === 0 && dueAt <= Date.now()) return true;

    // The newest has none if the person now waits in line, and their calendar must still lose the seat.
    const invitation = [...stale, newest].findLast(({ notice }) => notice.invitation)?.notice.invitation;
    await this.outbox.update([newest], { dueAt, notice: { ...newest.notice, invitation } });
    await this.outbox.drop(stale);
    return false;
  }

  async hasRoomFor(mail: OutgoingMail): Promise<boolean> {
    return (await this.receivedToday(mail)).length < NOTICES_PER_DAY;
  }

  private async receivedToday(mail: OutgoingMail): Promise<OutgoingMail[]> {
    return (await this.outbox.receivedSince(Date.now() - DAY_MS, mail)).filter(isNotice);
  }
}
