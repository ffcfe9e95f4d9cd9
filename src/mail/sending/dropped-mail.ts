import { Injectable, Logger } from '@nestjs/common';
import { Gauges } from '../../common/gauges';

const REASONS = {
  refused: 'the mail server refuses it',
  expired: 'it could not be sent in time',
  over: 'its event is over',
  outdated: 'it is no longer true, or no longer news',
  opted_out: 'the person does not want it',
  no_address: 'the person has no verified address that can be mailed',
  suspended: 'its author is suspended',
  erased: 'the person has been erased',
};

export type DropReason = keyof typeof REASONS;

/** Logs and counts every dropped mail. */
@Injectable()
export class DroppedMail {
  private readonly logger = new Logger('Mail');
  private readonly counts = new Map(Object.keys(REASONS).map((reason) => [reason, 0]));

  constructor(gauges: Gauges) {
    gauges.register({
      name: 'mail_dropped_total',
      help: 'Mails that will never be sent.',
      isCounter: true,
      labels: ['reason'],
      read: () => Promise.resolve([...this.counts].map(([reason, value]) => ({ labels: { reason }, value }))),
    });
  }

  /** `fields` go into the log, so they must hold no address. */
  count(reason: DropReason, fields: object = {}, mails = 1): void {
    this.counts.set(reason, (this.counts.get(reason) ?? 0) + mails);
    this.logger.warn({ msg: `a mail was dropped, because ${REASONS[reason]}`, reason, mails, ...fields });
  }
}
