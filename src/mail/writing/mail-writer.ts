import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { present } from '../../common/collections';
import { digest } from '../../common/digest';
import { isOver } from '../../events/time/event-times';
import { MailSettings } from '../mail.settings';
import { EventMessage } from '../messages/event-message.entity';
import { PreferencesService } from '../preferences/preferences.service';
import type { Mail } from '../sending/mailer';
import type { OutgoingMail } from '../sending/outgoing-mail.entity';

@Injectable()
export class MailWriter {
  constructor(
    private readonly preferences: PreferencesService,
    private readonly settings: MailSettings,
    private readonly db: EntityManager,
  ) {}

  /** One mail, from one person's rows of the outbox. Undefined if it is no longer to be sent. */
  async write(group: OutgoingMail[]): Promise<Mail | undefined> {
    const { personId, cause, queuedAt } = present(group[0]);
    const [first, ...rest] = group
      .map(({ notice }) => notice)
      .filter(({ kind, event }) => kind === 'message' || !isOver(event));
    const recipient = first && (await this.preferences.recipientOf(personId));
    if (!recipient) return undefined;
    const { messageId: id } = first;
    const message = id === undefined ? undefined : await this.db.findOneBy(EventMessage, { id });
    if (message === null) return undefined;
    const { composeMail } = await import('./compose-mail');
    const from = present(this.settings.MAIL_FROM).address;
    return {
      ...composeMail([first, ...rest], { ...recipient, from, message }),
      // The same each time, so that a mailbox can tell a repeat.
      messageId: `<${digest(recipient.unsubscribeUrl, cause, `${queuedAt}`)}@${from.split('@')[1]}>`,
    };
  }
}
