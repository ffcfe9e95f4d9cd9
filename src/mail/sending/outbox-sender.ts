import { Injectable } from '@nestjs/common';
import { withDeadline } from '../../common/deadline';
import { giveWay } from '../../common/give-way';
import { BackgroundJob } from '../../database/background-job';
import { outageOf } from '../../database/errors';
import { Leases } from '../../jobs/leases';
import { HourlyBudget } from '../limits/hourly-budget';
import { SentMails } from '../limits/sent-mails';
import { MailSettings } from '../mail.settings';
import { OpenBatches } from '../notices/open-batches';
import { MailWriter } from '../writing/mail-writer';
import { Deliveries } from './deliveries';
import { Mailer } from './mailer';
import { Outbox } from './outbox';
import { type OutgoingMail, Priority } from './outgoing-mail.entity';
import { Packer } from './packer';

const LEASE = 'mail outbox';
const ROUND_MS = 1000;
/**
 * The next mail starts when the server confirms the current mail, or after this long. So a quick server needs only one
 * connection.
 */
const PATIENCE_MS = 1000;
const MAX_UNDER_WAY = 20;
const BROKEN_MAIL_PAUSE_MS = 60_000;

/** State that is read from the database once, and then reused for about a second of sending. */
interface Round {
  budget: HourlyBudget;
  busyPeople: Set<number>;
  isOpenByBatch: Map<string, boolean>;
}

/** Works through the outbox, on one instance at a time. */
@Injectable()
export class OutboxSender extends BackgroundJob {
  protected readonly intervalMs = 250;

  constructor(
    private readonly outbox: Outbox,
    private readonly packer: Packer,
    private readonly writer: MailWriter,
    private readonly deliveries: Deliveries,
    private readonly sent: SentMails,
    private readonly batches: OpenBatches,
    private readonly mailer: Mailer,
    private readonly leases: Leases,
    private readonly settings: MailSettings,
  ) {
    super();
  }

  protected override get isOn(): boolean {
    return this.mailer.isOn;
  }

  override async onModuleDestroy(): Promise<void> {
    await super.onModuleDestroy();
    await this.deliveries.stop();
  }

  protected async run(): Promise<void> {
    // Taking the lease costs two writes, so reads first check that there is something to send.
    if (!(await this.outbox.hasDue()) || !(await this.next(await this.startRound()))) return;
    await this.leases.create(LEASE);
    await this.leases.hold(LEASE, this.signal, async ({ signal }) => {
      while (!signal.aborted && (await this.sendRound(signal)));
    });
  }

  /** Returns whether more mail may be due. */
  private async sendRound(signal: AbortSignal): Promise<boolean> {
    const round = await this.startRound();
    for (const end = performance.now() + ROUND_MS; performance.now() < end && !signal.aborted;) {
      await giveWay();
      const due = await this.next(round);
      if (!due) return false;
      await this.send(due, round).catch((error: unknown) => this.setAside(due, error));
    }
    return true;
  }

  private async startRound(): Promise<Round> {
    const underWay = await this.deliveries.underWay();
    const budget = new HourlyBudget(this.settings.MAIL_PER_HOUR, await this.sent.countLastHour());
    for (const priority of underWay.values()) budget.spend(priority);
    return { budget, busyPeople: new Set(underWay.keys()), isOpenByBatch: new Map() };
  }

  private async next(round: Round): Promise<OutgoingMail | undefined> {
    const { isResting, isThrottled } = this.deliveries.backOff;
    if (isResting) return undefined;
    const busy = round.busyPeople.size;
    // Slow mail of a lower priority must leave connections free for mail of a higher priority.
    const mayStart = {
      [Priority.Urgent]: busy < MAX_UNDER_WAY,
      [Priority.Ordinary]: busy < MAX_UNDER_WAY * 0.75,
      [Priority.Bulk]: busy < MAX_UNDER_WAY / 2 && !isThrottled,
    };
    for (;;) {
      const due = await this.outbox.nextDue({
        priorities: round.budget.priorities.filter((priority) => mayStart[priority]),
        exceptPeople: [...round.busyPeople],
        exceptBatches: [...round.isOpenByBatch].flatMap(([batch, isOpen]) => (isOpen ? batch : [])),
        isUntriedOnly: isThrottled,
      });
      if (!due || !(await this.isInOpenBatch(due, round))) return due;
    }
  }

  private async isInOpenBatch({ batch }: OutgoingMail, { isOpenByBatch }: Round): Promise<boolean> {
    if (batch === null) return false;
    const isOpen = isOpenByBatch.get(batch) ?? (await this.batches.isOpen(batch));
    isOpenByBatch.set(batch, isOpen);
    return isOpen;
  }

  private async send(due: OutgoingMail, round: Round): Promise<void> {
    const parcel = await this.packer.pack(due, (row) => this.isInOpenBatch(row, round));
    const written = parcel && (await this.writer.write(parcel));
    if (!written) return;
    const { done } = await this.deliveries.start({ ...parcel, rows: written.rows }, written.mail);
    const isAccepted = await withDeadline(done, PATIENCE_MS, () => new Error('slow')).catch(() => undefined);
    if (isAccepted === undefined) round.busyPeople.add(due.personId);
    if (isAccepted !== false) round.budget.spend(due.priority);
  }

  /** A mail that cannot be written, for example because a module's hook throws, must not hold up the others. */
  private async setAside(due: OutgoingMail, error: unknown): Promise<void> {
    if (outageOf(error)) throw error;
    this.logger.error({ msg: 'a mail cannot be written, so it waits', personId: due.personId, error });
    await this.outbox.postpone([due], Date.now() + BROKEN_MAIL_PAUSE_MS);
  }
}
