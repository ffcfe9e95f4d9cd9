import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { MailingLists } from './bulk/mailing-list';
import { causeOf, EventMessage } from './messages/event-message.entity';
import { PreferencesService } from './preferences/preferences.service';
import { Mailer } from './sending/mailer';
import { Outbox } from './sending/outbox';

export interface BulkMail {
  /** The name of a `@MailingList()`, which the mail's unsubscribe link takes the person off. */
  list: string;
  personIds: number[];
  subject: string;
  text?: string | null;
  /**
   * The mail describes this event as it is when the mail goes out. It is dropped if the event is
   * then over, cancelled or deleted, or if the person has joined it.
   */
  eventId?: number;
  /** The text is introduced with this person's name. Unsent mail is dropped if this person is suspended. */
  authorId?: number;
}

/**
 * Lets any module send mail. A mail is queued in the present transaction, so it goes out only if that commits.
 * The person's opt-out, the limits and the retries apply. With mail off, nothing is queued.
 */
@Injectable()
export class MailService {
  constructor(
    private readonly outbox: Outbox,
    private readonly lists: MailingLists,
    private readonly preferences: PreferencesService,
    private readonly mailer: Mailer,
    private readonly dataSource: DataSource,
  ) {}

  get isOn(): boolean {
    return this.mailer.isOn;
  }

  async send(personId: number, { subject, text }: { subject: string; text: string }): Promise<void> {
    if (!this.isOn) return;
    const content = { kind: 'custom', subject, text } as const;
    await this.outbox.add(`custom ${randomUUID()}`, [{ personIds: [personId], content }]);
  }

  /** Bulk mail waits behind all other mail, uses at most half of `MAIL_PER_HOUR`, and reaches a person three times a day at most. */
  async sendBulk({ list, personIds, subject, text, eventId = 0, authorId }: BulkMail): Promise<void> {
    if (!this.lists.find(list)) throw new Error(`no provider has @MailingList('${list}')`);
    const recipients = await this.reachable(personIds);
    if (recipients.length === 0) return;
    await this.dataSource.transaction(async (tx) => {
      const columns = { list, subject, text: text ?? '', eventId, authorId, sentAt: Date.now() };
      const message = await tx.save(EventMessage, columns);
      const content = { kind: 'bulk', messageId: message.id } as const;
      await this.outbox.add(causeOf(message), [{ personIds: recipients, content }]);
    });
  }

  /**
   * Returns the people who have a usable address, and have not stopped their mail. With mail off, it returns nobody.
   */
  async reachable(personIds: number[]): Promise<number[]> {
    return this.isOn ? this.preferences.reachable(personIds) : [];
  }
}
