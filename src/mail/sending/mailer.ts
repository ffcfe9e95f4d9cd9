import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { SendMailOptions, Transporter } from 'nodemailer';
import { present } from '../../common/collections';
import { withDeadline } from '../../common/deadline';
import { isLoopback } from '../../common/loopback';
import { MailSettings } from '../mail.settings';

const ANSWER_TIMEOUT_MS = 15_000;
const SEND_TIMEOUT_MS = 45_000;

export type Mail = Pick<
  SendMailOptions,
  'subject' | 'text' | 'headers' | 'icalEvent' | 'attachments' | 'messageId'
> & { to: string };

/** It holds only codes, since a server's own words repeat the address. */
export class MailError extends Error {
  constructor(
    message: string,
    /** `mail`: this mail can never be sent. `later`: not now. `server`: no mail can be sent now. */
    readonly scope: 'mail' | 'later' | 'server',
  ) {
    super(message);
  }
}

/** The connection to the SMTP server. */
@Injectable()
export class Mailer implements OnApplicationShutdown {
  private transport?: Promise<Transporter>;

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
    await withDeadline(sending, SEND_TIMEOUT_MS, () =>
      Object.assign(new Error(), { code: 'ETIMEDOUT' }),
    ).catch((error: unknown) => {
      throw explain(error as object);
    });
  }

  async onApplicationShutdown(): Promise<void> {
    (await this.transport)?.close();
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

function explain({
  code,
  command,
  responseCode,
}: {
  code?: string;
  command?: string;
  responseCode?: number;
}): MailError {
  const message = `the mail server ${responseCode ? `answered ${responseCode}` : 'cannot be used'} (${code ?? 'no code'})`;
  const isAboutMail =
    responseCode && responseCode !== 421 && responseCode !== 530 && /^(?:RCPT TO|DATA)$/.test(command ?? '');
  return new MailError(message, isAboutMail ? (responseCode >= 500 ? 'mail' : 'later') : 'server');
}
