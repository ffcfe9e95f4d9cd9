import { Injectable, type OnModuleInit } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, LessThan, LessThanOrEqual, MoreThan, Repository } from 'typeorm';
import { watchDeliveries } from '../../changes/following/delivery-gauges';
import { FollowersService } from '../../changes/following/followers.service';
import { Leases } from '../../changes/following/leases';
import { present } from '../../common/collections';
import { digest } from '../../common/digest';
import { Gauges } from '../../common/gauges';
import { BackgroundJob } from '../../database/background-job';
import { isOver } from '../../events/time/event-times';
import { MailSettings } from '../mail.settings';
import { EventMessage } from '../messages/event-message.entity';
import { MAIL_FOLLOWER } from '../notices/change-notices';
import { PreferencesService } from '../preferences/preferences.service';
import { FloodControl } from './flood-control';
import { Mailer, MailError } from './mailer';
import { OutgoingMail } from './outgoing-mail.entity';

const LEASE = 'mail outbox';
const HOUR_MS = 3_600_000;
const FIRST_RETRY_MS = 2000;
const LONGEST_SERVER_PAUSE_MS = 30_000;
/** How long the notices of a change to a series wait for the rest of that change. */
const BATCH_PATIENCE_MS = 10_000;

/** Sends what waits in the outbox, on one instance at a time. A kill may make it send one mail twice. */
@Injectable()
export class OutboxSender extends BackgroundJob implements OnModuleInit {
  protected readonly intervalMs = 250;
  private restsUntil = 0;
  private serverFailures = 0;

  constructor(
    @InjectRepository(OutgoingMail) private readonly mails: Repository<OutgoingMail>,
    private readonly mailer: Mailer,
    private readonly flood: FloodControl,
    private readonly preferences: PreferencesService,
    private readonly followers: FollowersService,
    private readonly leases: Leases,
    private readonly settings: MailSettings,
    gauges: Gauges,
  ) {
    super();
    const waiting = { sentAt: IsNull() };
    watchDeliveries(
      gauges,
      'mail',
      () => mails.countBy(waiting),
      () => mails.countBy({ ...waiting, failures: MoreThan(0) }),
    );
  }

  protected override get isOn(): boolean {
    return this.mailer.isOn;
  }

  async onModuleInit(): Promise<void> {
    if (this.isOn) await this.leases.create(LEASE);
  }

  protected async run(): Promise<void> {
    if (Date.now() < this.restsUntil || !(await this.nextDue()) || (await this.allowance()) <= 0) return;
    await this.leases.hold(LEASE, async (lease) => {
      for (let left = await this.allowance(); left > 0 && !lease.signal.aborted && !this.signal.aborted;) {
        const mail = Date.now() < this.restsUntil ? null : await this.nextDue();
        if (!mail) return;
        if (await this.deal(mail)) left--;
      }
    });
  }

  private nextDue(): Promise<OutgoingMail | null> {
    return this.mails.findOne({
      where: { sentAt: IsNull(), dueAt: LessThanOrEqual(Date.now()) },
      order: { dueAt: 'ASC', id: 'ASC' },
    });
  }

  private async allowance(): Promise<number> {
    return (
      this.settings.MAIL_PER_HOUR - (await this.mails.countBy({ sentAt: MoreThan(Date.now() - HOUR_MS) }))
    );
  }

  /** Returns whether a mail went out. Either way, this one is no longer due. */
  private async deal(mail: OutgoingMail): Promise<boolean> {
    const { id, personId, eventId, batch } = mail;
    const earlier = await this.mails.findOne({
      where: { personId, eventId, sentAt: IsNull(), id: LessThan(id), failures: MoreThan(0) },
      order: { dueAt: 'DESC' },
    });
    if (earlier) return this.putOff([mail], { dueAt: Math.max(earlier.dueAt, Date.now() + 1) });
    const isPartial =
      batch &&
      Date.now() - mail.queuedAt < BATCH_PATIENCE_MS &&
      (await this.followers.backlogOf(MAIL_FOLLOWER)) > 0;
    if (isPartial) return this.putOff([mail], { dueAt: Date.now() + this.intervalMs });
    if (!(await this.flood.admits(mail))) return false;

    const group = batch
      ? await this.mails.find({ where: { personId, batch, sentAt: IsNull() }, order: { id: 'ASC' } })
      : [mail];
    try {
      if (!(await this.send(mail, group))) return this.drop(group);
    } catch (error) {
      if (!(error instanceof MailError)) throw error;
      return this.fail(group, error);
    }
    this.serverFailures = 0;
    await this.mails.manager.transaction(async () => {
      await this.mails.update(id, { sentAt: Date.now() });
      await this.drop(group.filter((other) => other.id !== id));
    });
    return true;
  }

  private async send(
    { personId, cause, queuedAt, notice: { messageId } }: OutgoingMail,
    group: OutgoingMail[],
  ): Promise<boolean> {
    const [first, ...rest] = group
      .map(({ notice }) => notice)
      .filter(({ kind, event }) => kind === 'message' || !isOver(event));
    const recipient = first && (await this.preferences.recipientOf(personId));
    const message =
      messageId === undefined
        ? undefined
        : await this.mails.manager.findOneBy(EventMessage, { id: messageId });
    if (!recipient || message === null) return false;
    const { composeMail } = await import('../writing/compose-mail');
    const from = present(this.settings.MAIL_FROM).address;
    await this.mailer.send({
      ...composeMail([first, ...rest], { ...recipient, from, message }),
      // The same each time, so that a mailbox can tell a repeat.
      messageId: `<${digest(recipient.unsubscribeUrl, cause, `${queuedAt}`)}@${from.split('@')[1]}>`,
    });
    return true;
  }

  private async fail(group: OutgoingMail[], { scope, message }: MailError): Promise<false> {
    const { personId, failures } = present(group[0]);
    this.logger.warn({
      msg: `${message}, so a mail ${scope === 'mail' ? 'was dropped' : 'waits'}`,
      personId,
    });
    if (scope === 'mail') return this.drop(group);
    if (scope === 'later')
      return this.putOff(group, {
        failures: failures + 1,
        dueAt: Date.now() + Math.min(FIRST_RETRY_MS * 4 ** failures, HOUR_MS),
      });
    this.restsUntil =
      Date.now() + Math.min(FIRST_RETRY_MS * 2 ** this.serverFailures++, LONGEST_SERVER_PAUSE_MS);
    return this.putOff(group, { failures: Math.max(1, failures) });
  }

  private async putOff(
    group: OutgoingMail[],
    columns: Pick<Partial<OutgoingMail>, 'dueAt' | 'failures'>,
  ): Promise<false> {
    await this.mails.update(
      group.map(({ id }) => id),
      columns,
    );
    return false;
  }

  private async drop(group: OutgoingMail[]): Promise<false> {
    if (group.length > 0) await this.mails.delete(group.map(({ id }) => id));
    return false;
  }
}
