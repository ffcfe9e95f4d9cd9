import { Injectable } from '@nestjs/common';
import { present } from '../../common/collections';
import { DAY_MS } from '../../events/time/event-date';
import { mergeNotices } from '../notices/notice';
import { Outbox } from '../sending/outbox';
import { categoryOf, isNotice, type NoticeRow, type OutgoingMail } from '../sending/outgoing-mail.entity';
import { HOUR_MS } from './clock';
import type { SentMail } from './sent-mail.entity';

const NOTICES_PER_EVENT_AND_DAY = 10;
const NOTICES_PER_HOUR = 30;
const BULK_MAILS_PER_DAY = 3;
/**
 * After this many notices about an event, further notices are merged and are sent when the burst of changes pauses. The
 * daily limit then still has room for the last notice of the burst.
 */
const SENT_AT_ONCE = 5;
const QUIET_STEP_MS = 1000;

/**
 * The `batch` of notices that the hourly limit has held back. They go out as one mail, with all the person's other
 * notices.
 */
export const DIGEST = 'digest';

/**
 * A row with failures blocks the person's later mail. A row that only waits for a limit must not block it, so its
 * failures are cleared.
 */
const NOT_FAILING = { failures: 0 };

/** One person's mail. */
export interface Inbox {
  /** Oldest first. */
  waiting: OutgoingMail[];
  /** In the last day, newest first. */
  received: SentMail[];
}

/** Limits how much mail one person gets. Managers' messages are limited where they are written. */
@Injectable()
export class FloodControl {
  constructor(private readonly outbox: Outbox) {}

  /** Whether the mail may go out now. If not, it has been postponed, or merged into a newer one. */
  async admits(mail: OutgoingMail, inbox: Inbox): Promise<boolean> {
    const category = categoryOf(mail);
    if (category === 'message') return true;
    if (category === 'bulk') return this.admitsBulk(mail, inbox);
    return (!isNotice(mail) || (await this.admitsForEvent(mail, inbox))) && this.admitsThisHour(inbox);
  }

  /** Whether a notice may be included in the mail of another notice. */
  hasRoomFor({ eventId }: OutgoingMail, inbox: Inbox): boolean {
    return noticesAbout(eventId, inbox).length < NOTICES_PER_EVENT_AND_DAY;
  }

  private async admitsBulk(mail: OutgoingMail, { received }: Inbox): Promise<boolean> {
    const bulk = received.filter(({ category }) => category === 'bulk');
    const freeAt = whenFree(bulk, BULK_MAILS_PER_DAY, DAY_MS);
    if (freeAt) await this.outbox.postpone([mail], freeAt);
    return !freeAt;
  }

  private async admitsForEvent(mail: NoticeRow, inbox: Inbox): Promise<boolean> {
    const received = noticesAbout(mail.eventId, inbox);
    if (received.length < SENT_AT_ONCE) return true;
    const rows = inbox.waiting.filter(isNotice).filter(({ eventId }) => eventId === mail.eventId);
    const newest = present(rows.at(-1));
    const dueAt = Math.max(
      whenFree(received, NOTICES_PER_EVENT_AND_DAY, DAY_MS) ?? 0,
      Math.min(newest.queuedAt, Date.now()) + (received.length - SENT_AT_ONCE + 1) * QUIET_STEP_MS,
    );
    if (rows.length === 1 && dueAt <= Date.now()) return true;
    await this.outbox.transaction(async () => {
      await this.outbox.postpone([newest], dueAt, {
        ...NOT_FAILING,
        notice: mergeNotices(rows.map(({ notice }) => notice)),
        priority: Math.min(...new Set(rows.map(({ priority }) => priority))),
      });
      await this.outbox.finish(rows.slice(0, -1), 'merged');
    });
    return false;
  }

  private async admitsThisHour({ waiting, received }: Inbox): Promise<boolean> {
    const isCounted = (category: string): boolean => category === 'notice' || category === 'custom';
    const mails = received.filter(({ category, isEnclosed }) => isCounted(category) && !isEnclosed);
    const freeAt = whenFree(mails, NOTICES_PER_HOUR, HOUR_MS);
    if (!freeAt) return true;
    const limited = waiting.filter((row) => isCounted(categoryOf(row)) && row.dueAt < freeAt);
    await this.outbox.postpone(limited, freeAt, { batch: DIGEST, ...NOT_FAILING });
    return false;
  }
}

function noticesAbout(eventId: number, { received }: Inbox): SentMail[] {
  return received.filter((sent) => sent.eventId === eventId && sent.category === 'notice');
}

/** The time at which a limit on mails per period allows another mail. Undefined if it allows one now. */
function whenFree(newestFirst: SentMail[], limit: number, periodMs: number): number | undefined {
  const freeAt = (newestFirst[limit - 1]?.sentAt ?? -Infinity) + periodMs;
  return freeAt > Date.now() ? freeAt : undefined;
}
