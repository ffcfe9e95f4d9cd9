import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { usernameOf } from '../../auth/person.entity';
import { groupBy, present } from '../../common/collections';
import { CodingEvent } from '../../events/event.entity';
import { EventPages } from '../../events/event-page';
import { isOver } from '../../events/time/event-times';
import { Membership } from '../../members/membership.entity';
import { SignupsService } from '../../members/signup/signups.service';
import { Wording } from '../../wording/wording';
import { MailLinks } from '../links/mail-links';
import { MailSettings } from '../mail.settings';
import { MAIL_WORDING } from '../mail.wording';
import { EventMessage } from '../messages/event-message.entity';
import { mergeNotices, type Notice, type NoticeKind } from '../notices/notice';
import { addressOf } from '../preferences/preferences.service';
import type { DropReason } from '../sending/dropped-mail';
import { type FullNotice, paragraphsOf, subjectOf } from './compose-notices';
import { oneLine } from './describe-event';
import type { Letter, LetterOrReason, Recipient } from './letter';

const ABOUT_A_SEAT: NoticeKind[] = ['joined', 'seated', 'reminder'];

/** Writes the mails that go to an event's members: notices, and managers' messages. */
@Injectable()
export class NoticeLetters {
  constructor(
    private readonly signups: SignupsService,
    private readonly people: PeopleService,
    private readonly links: MailLinks,
    private readonly wording: Wording,
    private readonly settings: MailSettings,
    private readonly pages: EventPages,
    private readonly db: EntityManager,
  ) {}

  /** Returns the reason why a queued notice should no longer be sent, or undefined if it should be sent. */
  async reasonToDrop({ kind, event }: Notice, personId: number): Promise<DropReason | undefined> {
    if (isOver(event)) return 'over';
    if (kind === 'note' && !(await this.signups.noteFor(event.id, personId))) return 'outdated';
    const isVoid =
      ABOUT_A_SEAT.includes(kind) &&
      (await this.db.existsBy(CodingEvent, { id: event.id, status: 'cancelled' }));
    return isVoid ? 'outdated' : undefined;
  }

  /** Takes one person's notices, oldest first. */
  async writeNotices(queued: Notice[], recipient: Recipient): Promise<Letter> {
    const notices: FullNotice[] = [];
    for (const aboutOneEvent of groupBy(queued, ({ event }) => event.id).values())
      notices.push(await this.complete(mergeNotices(aboutOneEvent), recipient));
    // The calendar library is loaded only once a mail needs it.
    const { invitationParts } = await import('./invitation');
    const organiser = present(this.settings.MAIL_REPLY_TO ?? this.settings.MAIL_FROM).address;
    const parts = invitationParts(notices, organiser, recipient.address);
    const hint = parts.attachments ? [this.wording.of(MAIL_WORDING).openAttachments()] : [];
    const paragraphs = [...hint, ...notices.flatMap((notice) => paragraphsOf(notice, this.wording))];
    return { subject: subjectOf(notices, this.wording), paragraphs, ...parts };
  }

  /**
   * The service writes the start of the subject and the first line, so that nobody mistakes a manager's message for a
   * notice.
   */
  async writeMessage(notice: Notice, recipient: Recipient): Promise<LetterOrReason> {
    const message = await this.db.findOneBy(EventMessage, { id: present(notice.messageId) });
    if (!message) return 'expired';
    const words = this.wording.of(MAIL_WORDING);
    const title = oneLine(notice.event.title);
    const author = message.authorId === null ? null : await this.people.findById(message.authorId);
    return {
      subject: words.messageSubject({ title, subject: message.subject }),
      replyTo: message.repliesToAuthor ? addressOf(author) : undefined,
      paragraphs: [
        author
          ? words.writtenBy({ name: oneLine(usernameOf(author)), title })
          : words.writtenByUnknown({ title }),
        message.text,
        ...paragraphsOf(await this.complete(notice, recipient), this.wording),
      ],
    };
  }

  private async complete(notice: Notice, { preference }: Recipient): Promise<FullNotice> {
    const { kind, place, event } = notice;
    if (kind === 'deleted') return notice;
    const { personId } = preference;
    const membership =
      place === 'seat' || place === 'line'
        ? await this.db.findOneBy(Membership, { eventId: event.id, personId, role: 'member' })
        : null;
    const hasNote = place === 'seat' && kind !== 'message';
    return {
      ...notice,
      pageUrl: this.pages.urlOf(event.id),
      note: hasNote ? await this.signups.noteFor(event.id, personId) : null,
      giveUpUrl: membership ? this.links.toGiveUp(preference, membership) : undefined,
    };
  }
}
