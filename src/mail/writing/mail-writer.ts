import { Injectable } from '@nestjs/common';
import { groupBy, present } from '../../common/collections';
import { digest } from '../../common/digest';
import { Wording } from '../../wording/wording';
import { BulkLetters } from '../bulk/bulk-letters';
import { MailLinks } from '../links/mail-links';
import { MailSettings } from '../mail.settings';
import { MAIL_WORDING } from '../mail.wording';
import { addressOf, PreferencesService } from '../preferences/preferences.service';
import type { DropReason } from '../sending/dropped-mail';
import type { Mail } from '../sending/mail';
import { Outbox } from '../sending/outbox';
import { isNotice, type OutgoingMail } from '../sending/outgoing-mail.entity';
import type { Parcel } from '../sending/packer';
import { oneLine } from './describe-event';
import type { Letter, LetterOrReason, Recipient } from './letter';
import { NoticeLetters } from './notice-letters';

/** Turns rows of the outbox into a mail, just before it is sent. */
@Injectable()
export class MailWriter {
  constructor(
    private readonly notices: NoticeLetters,
    private readonly bulk: BulkLetters,
    private readonly preferences: PreferencesService,
    private readonly links: MailLinks,
    private readonly outbox: Outbox,
    private readonly wording: Wording,
    private readonly settings: MailSettings,
  ) {}

  /** Drops the rows that should no longer be sent, and returns the mail for the remaining rows, if any. */
  async write(parcel: Parcel): Promise<{ mail: Mail; rows: OutgoingMail[] } | undefined> {
    const rows = await this.dropOutdated(parcel.rows);
    if (rows.length === 0) return undefined;
    const drop = (reason: DropReason): Promise<undefined> =>
      this.outbox.drop(rows, reason).then(() => undefined);
    const address = addressOf(parcel.person);
    if (!address) return drop('no_address');
    const recipient = { address, preference: await this.preferences.findOrCreate(parcel.person.id) };
    if (recipient.preference.isStopped) return drop('opted_out');
    const letter = await this.letterOf({ ...parcel, rows }, recipient);
    return typeof letter === 'string' ? drop(letter) : { rows, mail: this.toMail(letter, recipient, rows) };
  }

  private async dropOutdated(rows: OutgoingMail[]): Promise<OutgoingMail[]> {
    const reasons = new Map<OutgoingMail, DropReason | undefined>();
    for (const row of rows.filter(isNotice))
      reasons.set(row, await this.notices.reasonToDrop(row.notice, row.personId));
    const byReason = groupBy(rows, (row) => reasons.get(row));
    for (const [reason, outdated] of byReason) if (reason) await this.outbox.drop(outdated, reason);
    return byReason.get(undefined) ?? [];
  }

  private async letterOf({ rows, overtaken }: Parcel, recipient: Recipient): Promise<LetterOrReason> {
    const content = present(rows[0]).notice;
    if (content.kind === 'custom') return { subject: content.subject, paragraphs: [content.text] };
    if (content.kind === 'bulk') return this.bulk.write(content.messageId, recipient);
    if (content.kind === 'message') return this.notices.writeMessage(content, recipient);
    const notices = [...overtaken, ...rows.filter(isNotice)].map(({ notice }) => notice);
    return this.notices.writeNotices(notices, recipient);
  }

  private toMail(
    { subject, paragraphs, unsubscribe, ...parts }: Letter,
    { address, preference }: Recipient,
    rows: OutgoingMail[],
  ): Mail {
    const stopUrl = this.links.toStopAll(preference);
    const { label, url } = unsubscribe ?? { label: this.wording.of(MAIL_WORDING).stopLink(), url: stopUrl };
    // A repeated mail has the same Message-ID, which lets a mailbox recognise it.
    const id = digest(stopUrl, rows.map(({ cause, queuedAt }) => `${cause}\0${queuedAt}`).join());
    return {
      ...parts,
      to: address,
      subject: oneLine(subject),
      text: `${[...paragraphs, `${label} ${url}`].filter(Boolean).join('\n\n')}\n`,
      headers: { 'List-Unsubscribe': `<${url}>`, 'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click' },
      messageId: `<${id}@${present(this.settings.MAIL_FROM).address.split('@')[1]}>`,
    };
  }
}
