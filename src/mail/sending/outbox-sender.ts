import { Injectable } from '@nestjs/common';
import { Leases } from '../../jobs/leases';
import { BackgroundJob } from '../../database/background-job';
import { MailSettings } from '../mail.settings';
import { ChangeNotices } from '../notices/change-notices';
import { MailWriter } from '../writing/mail-writer';
import { FloodControl, isNotice } from './flood-control';
import { MailError } from './mail.error';
import { Mailer } from './mailer';
import { Outbox } from './outbox';
import type { OutgoingMail } from './outgoing-mail.entity';

const LEASE = 'mail outbox';
const HOUR_MS = 3_600_000;
const FIRST_RETRY_MS = 2000;
const LONGEST_SERVER_PAUSE_MS = 30_000;

/** Sends what waits in the outbox, on one instance at a time. A kill may make it send one mail twice. */
@Injectable()
export class OutboxSender extends BackgroundJob {
  protected readonly intervalMs = 250;
  private restsUntil = 0;
  private serverFailures = 0;

  constructor(
    private readonly outbox: Outbox,
    private readonly notices: ChangeNotices,
    private readonly flood: FloodControl,
    private readonly writer: MailWriter,
    private readonly mailer: Mailer,
    private readonly leases: Leases,
    private readonly settings: MailSettings,
  ) {
    super();
  }

  protected override get isOn(): boolean {
    return this.mailer.isOn;
  }

  protected async run(): Promise<void> {
    if (!(await this.next()) || (await this.allowance()) <= 0) return;
    await this.leases.create(LEASE);
    await this.leases.hold(LEASE, this.signal, async ({ signal }) => {
      for (let left = await this.allowance(); left > 0 && !signal.aborted;) {
        const mail = await this.next();
        if (!mail) return;
        const group = await this.groupOf(mail);
        if (group.length > 0 && (await this.send(mail, group))) left--;
      }
    });
  }

  private async next(): Promise<OutgoingMail | null> {
    const mail = Date.now() < this.restsUntil ? null : await this.outbox.nextDue();
    return mail?.batch && (await this.notices.mayAddTo(mail.batch, mail.queuedAt)) ? null : mail;
  }

  private async allowance(): Promise<number> {
    return this.settings.MAIL_PER_HOUR - (await this.outbox.countSentSince(Date.now() - HOUR_MS));
  }

  /** The mail, with the others of its change to a series. Empty if it has been put off or dropped. */
  private async groupOf(mail: OutgoingMail): Promise<OutgoingMail[]> {
    const waiting = await this.outbox.waitingFor(mail.personId);
    if (!(await this.flood.admits(mail, waiting))) return [];
    const earlier = waiting.find((other) => mustPrecede(other, mail));
    if (earlier) {
      await this.outbox.update([mail], { dueAt: earlier.dueAt });
      return [];
    }
    const group = [];
    for (const other of waiting) {
      const isSibling = mail.batch !== null && other.batch === mail.batch;
      const mayJoin = isSibling && !waiting.some((third) => mustPrecede(third, other));
      if (other.id === mail.id || (mayJoin && (await this.flood.hasRoomFor(other)))) group.push(other);
    }
    return group;
  }

  /** Returns whether a mail went out. */
  private async send(mail: OutgoingMail, group: OutgoingMail[]): Promise<boolean> {
    const written = await this.writer.write(group);
    if (!written) {
      await this.outbox.drop(group);
      return false;
    }
    try {
      await this.mailer.send(written);
    } catch (error) {
      if (!(error instanceof MailError)) throw error;
      await this.fail(mail, group, error);
      return false;
    }
    this.serverFailures = 0;
    await this.outbox.markSent(group);
    return true;
  }

  private fail(
    { personId, failures }: OutgoingMail,
    group: OutgoingMail[],
    { scope, message }: MailError,
  ): Promise<void> {
    this.logger.warn({
      msg: `${message}, so a mail ${scope === 'mail' ? 'was dropped' : 'waits'}`,
      personId,
    });
    if (scope === 'mail') return this.outbox.drop(group);
    if (scope === 'later') {
      const pause = Math.min(FIRST_RETRY_MS * 4 ** failures, HOUR_MS);
      return this.outbox.update(group, { failures: failures + 1, dueAt: Date.now() + pause });
    }
    this.restsUntil =
      Date.now() + Math.min(FIRST_RETRY_MS * 2 ** this.serverFailures++, LONGEST_SERVER_PAUSE_MS);
    // To the end of the line, in case it is this mail that makes the server hang up.
    return this.outbox.update(group, { failures: Math.max(1, failures), dueAt: Date.now() });
  }
}

/** Whether `mail` would overtake one that has failed, or an older notice about its event. */
function mustPrecede(other: OutgoingMail, mail: OutgoingMail): boolean {
  if (other.id >= mail.id || (mail.batch !== null && other.batch === mail.batch)) return false;
  return other.failures > 0 || (other.eventId === mail.eventId && isNotice(other) && isNotice(mail));
}
