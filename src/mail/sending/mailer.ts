import { Injectable, type OnApplicationShutdown, type OnModuleDestroy } from '@nestjs/common';
import type { SendMailOptions, Transporter } from 'nodemailer';
import { present } from '../../common/collections';
import { isLoopback } from '../../common/loopback';
import { MailSettings } from '../mail.settings';
import { explainFailure, type SmtpFailure } from './mail.error';

const ANSWER_TIMEOUT_MS = 15_000;
const SEND_TIMEOUT_MS = 45_000;
const STOP_PATIENCE_MS = 2000;

export type Mail = Pick<
  SendMailOptions,
  'subject' | 'text' | 'headers' | 'icalEvent' | 'attachments' | 'messageId'
> & { to: string };

/** The connection to the SMTP server. */
@Injectable()
export class Mailer implements OnModuleDestroy, OnApplicationShutdown {
  private transport?: Promise<Transporter>;
  private readonly giveUps = new Set<() => void>();

  constructor(private readonly settings: MailSettings) {}

  get isOn(): boolean {
    return this.settings.SMTP_URL !== undefined;
  }

  /** Throws a `MailError`. */
  async send({ to, headers, ...mail }: Mail): Promise<void> {
    const transport = await (this.transport ??= this.connect());
    const sending = transport.sendMail({
      ...mail,
      from: this.settings.MAIL_FROM,
      to: { name: '', address: to },
      headers: { ...(headers as Record<string, string>), 'Auto-Submitted': 'auto-generated' },
    });
    await this.inTime(sending).catch((error: unknown) => {
      throw explainFailure(error as SmtpFailure);
    });
  }

  /** A mail that is on its way gets a moment, so that it is not sent again. A server that hangs gets no more. */
  onModuleDestroy(): void {
    setTimeout(() => this.giveUps.forEach((giveUp) => giveUp()), STOP_PATIENCE_MS).unref();
  }

  async onApplicationShutdown(): Promise<void> {
    (await this.transport)?.close();
  }

  private inTime(sending: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(Object.assign(new Error(), { code: 'ETIMEDOUT' }));
      const timer = setTimeout(giveUp, SEND_TIMEOUT_MS).unref();
      this.giveUps.add(giveUp);
      sending.finally(() => (clearTimeout(timer), this.giveUps.delete(giveUp))).then(resolve, reject);
    });
  }

  private async connect(): Promise<Transporter> {
    const { createTransport } = await import('nodemailer');
    const url = present(this.settings.SMTP_URL);
    // The URL's own parameters beat these.
    return createTransport({
      url: url.href,
      pool: true,
      maxConnections: 3,
      maxRequeues: 0,
      requireTLS: url.password !== '' && !isLoopback(url.hostname),
      connectionTimeout: ANSWER_TIMEOUT_MS,
      greetingTimeout: ANSWER_TIMEOUT_MS,
      socketTimeout: 2 * ANSWER_TIMEOUT_MS,
      disableFileAccess: true,
      disableUrlAccess: true,
    });
  }
}
