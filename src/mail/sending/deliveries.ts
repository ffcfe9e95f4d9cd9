import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Logger } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { MoreThan, Repository } from 'typeorm';
import { HookOrder } from '../../common/hooks';
import { AfterReset, BeforeReset } from '../../common/reset-hooks';
import { outageOf } from '../../database/errors';
import { SentMails } from '../limits/sent-mails';
import { BackOff } from './back-off';
import type { Mail } from './mail';
import { MailError } from './mail.error';
import { Mailer } from './mailer';
import { Outbox } from './outbox';
import { OutgoingMail, type Priority } from './outgoing-mail.entity';
import type { Parcel } from './packer';

const CLAIM_MS = 20_000;
const RENEW_MS = 5000;
const RECORD_RETRY_MS = 500;
/** How long a stopping instance goes on trying to record an outcome. */
const STOP_PATIENCE_MS = 7000;

/**
 * Hands mails to the server, and records each outcome. A mail stays claimed in the database until its outcome is
 * recorded. So no instance sends the mail again, however slow the server or the database is.
 */
@Injectable()
export class Deliveries {
  readonly backOff = new BackOff();
  private readonly logger = new Logger('Mail');
  private readonly running = new Map<Parcel, Promise<void>>();
  private giveUpAt = Infinity;

  constructor(
    @InjectRepository(OutgoingMail) private readonly mails: Repository<OutgoingMail>,
    private readonly outbox: Outbox,
    private readonly sent: SentMails,
    private readonly mailer: Mailer,
  ) {}

  /** The people whose mail is on its way from any instance, with the priority of that mail. */
  async underWay(): Promise<Map<number, Priority>> {
    const own = [...this.running.keys()].flatMap(({ rows }) => rows);
    const claimed = await this.mails.find({
      select: { personId: true, priority: true },
      where: { claimedUntil: MoreThan(0) },
    });
    return new Map([...own, ...claimed].map(({ personId, priority }) => [personId, priority]));
  }

  /** Resolves once the mail is claimed. `done` never rejects, and tells whether the server accepted the mail. */
  async start(parcel: Parcel, mail: Mail): Promise<{ done: Promise<boolean> }> {
    const claim = (): Promise<number> =>
      this.outbox.update(parcel.rows, { claimedUntil: Date.now() + CLAIM_MS });
    if ((await claim()) === 0) return { done: Promise.resolve(false) };
    let renewal: Promise<unknown> = Promise.resolve();
    const timer = setInterval(() => void (renewal = claim().catch(() => undefined)), RENEW_MS).unref();
    const done = this.mailer.send(mail).then(
      () => undefined,
      (error: MailError) => error,
    );
    const recorded = done.then(async (error) => {
      // Renewals must end first. A renewal that is written after the outcome would claim a failed mail again.
      clearInterval(timer);
      await renewal;
      await this.persist(this.recorderOf(parcel, error));
      this.running.delete(parcel);
    });
    this.running.set(parcel, recorded);
    return { done: recorded.then(async () => !(await done)) };
  }

  /** Waits for the mails that are on their way. The transport cuts them off after a few seconds. */
  async stop(): Promise<void> {
    this.giveUpAt = performance.now() + STOP_PATIENCE_MS;
    await this.finishRunning();
  }

  @BeforeReset()
  @HookOrder(1)
  async finishRunning(): Promise<void> {
    await Promise.all(this.running.values());
  }

  /**
   * A sandbox reset stops the sender as a shutdown does, and so sets a deadline. If that deadline stayed, no later mail
   * would be recorded as sent.
   */
  @AfterReset()
  protected resume(): void {
    this.giveUpAt = Infinity;
  }

  private recorderOf(parcel: Parcel, error?: MailError): () => Promise<void> {
    if (!error) {
      this.backOff.succeed();
      return () => this.recordSuccess(parcel);
    }
    const failures = parcel.rows[0]?.failures ?? 0;
    const pause = this.backOff.fail(error.scope, failures);
    const count = error.scope === 'server' ? Math.max(1, failures) : failures + 1;
    return () => this.recordFailure(parcel, error, count, pause);
  }

  private recordSuccess({ person, rows, overtaken }: Parcel): Promise<void> {
    return this.outbox.transaction(async () => {
      await this.outbox.finish(rows.slice(0, 1), 'sent');
      await this.outbox.finish(rows.slice(1), 'enclosed');
      await this.outbox.finish(overtaken, 'merged');
      await this.sent.record(person, rows);
    });
  }

  private async recordFailure(
    parcel: Parcel,
    { scope, message }: MailError,
    failures: number,
    pauseMs: number,
  ): Promise<void> {
    if (scope === 'mail' || (scope === 'refused' && (await this.isSingledOut(parcel))))
      return this.outbox.drop(parcel.rows, 'refused', { answer: message });
    const refusal = scope === 'refused' || scope === 'quota' ? { refusedAt: Date.now() } : {};
    await this.outbox.postpone(parcel.rows, Date.now() + pauseMs, {
      ...refusal,
      failures,
      claimedUntil: null,
    });
    this.logger.warn({ msg: `${message}, so a mail waits`, personId: parcel.person.id });
  }

  /**
   * If the server has accepted someone else's mail since it last refused this mail, the account works and this mail is
   * at fault.
   */
  private async isSingledOut({ person, rows }: Parcel): Promise<boolean> {
    const refusedAt = rows.reduce((latest, row) => Math.max(latest, row.refusedAt ?? Infinity), 0);
    return refusedAt <= Date.now() && this.sent.hasReachedOthers(person, refusedAt);
  }

  /** Retries until the outcome is stored. If the outcome were lost, the mail would be sent again. */
  private async persist(record: () => Promise<void>): Promise<void> {
    for (let tries = 0; performance.now() < this.giveUpAt; tries++) {
      try {
        return await record();
      } catch (error) {
        if (tries === 0 && !outageOf(error)) this.logger.error({ msg: 'cannot record a mail', error });
        await sleep(RECORD_RETRY_MS);
      }
    }
  }
}
