import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { usernameOf } from '../../auth/person.entity';
import { present } from '../../common/collections';
import { CodingEvent } from '../../events/event.entity';
import { EventPages } from '../../events/event-page';
import { isOver } from '../../events/time/event-times';
import { Membership } from '../../members/membership.entity';
import { Wording } from '../../wording/wording';
import { MailLinks } from '../links/mail-links';
import { MAIL_WORDING } from '../mail.wording';
import { EventMessage } from '../messages/event-message.entity';
import type { DropReason } from '../sending/dropped-mail';
import { describeEvent, oneLine } from '../writing/describe-event';
import type { LetterOrReason, Recipient } from '../writing/letter';
import { MailingLists } from './mailing-list';

/** Writes bulk mail. Such mail may have been queued for hours, so all its data is looked up again first. */
@Injectable()
export class BulkLetters {
  constructor(
    private readonly lists: MailingLists,
    private readonly links: MailLinks,
    private readonly people: PeopleService,
    private readonly wording: Wording,
    private readonly pages: EventPages,
    private readonly db: EntityManager,
  ) {}

  async write(messageId: number, { preference }: Recipient): Promise<LetterOrReason> {
    const message = await this.db.findOneBy(EventMessage, { id: messageId });
    if (!message) return 'expired';
    const list = present(message.list);
    const subscribers = this.lists.find(list);
    if (!subscribers || !(await subscribers.includes(preference.personId))) return 'opted_out';
    const event = message.eventId ? await this.describe(message.eventId, preference.personId) : [];
    if (typeof event === 'string') return event;
    return {
      subject: message.subject,
      paragraphs: [...(await this.quote(message)), event.join('\n')],
      unsubscribe: {
        label: `${subscribers.describe().unsubscribe}:`,
        url: this.links.toLeaveList(preference, list),
      },
    };
  }

  private async describe(eventId: number, personId: number): Promise<string[] | DropReason> {
    const event = await this.db.findOneBy(CodingEvent, { id: eventId });
    if (!event || event.status === 'cancelled' || (await this.db.existsBy(Membership, { eventId, personId })))
      return 'outdated';
    if (isOver(event)) return 'over';
    return [oneLine(event.title), ...describeEvent(event, this.pages.urlOf(eventId), this.wording)];
  }

  private async quote({ text, authorId }: EventMessage): Promise<string[]> {
    const author = text && authorId !== null && (await this.people.findById(authorId));
    if (!author) return [text];
    return [this.wording.of(MAIL_WORDING).writtenToList({ name: oneLine(usernameOf(author)) }), text];
  }
}
