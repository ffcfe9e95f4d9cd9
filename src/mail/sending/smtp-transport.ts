import { setMaxListeners } from 'node:events';
import { isIPv4 } from 'node:net';
import { Injectable, type OnApplicationShutdown, type OnModuleDestroy } from '@nestjs/common';
import type { Transporter } from 'nodemailer';
import { present } from '../../common/collections';
import { isLoopback } from '../../common/loopback';
import { Settings } from '../../config/settings';
import { MailSettings } from '../mail.settings';
import type { Mail } from './mail';

const GREETING_TIMEOUT_MS = 15_000;
/** RFC 5321, 4.5.3.2.6. A client that gives up sooner sends the mail twice. */
const CONFIRMATION_TIMEOUT_MS = 600_000;
/** Firewalls forget idle connections, and a mail on such a connection would wait for the whole timeout. */
const IDLE_MS = 30_000;
const STOP_PATIENCE_MS = 5000;
/**
 * This is twice as many as the outbox ever uses, so that sign-in codes always find a connection. Connections are opened
 * only as needed.
 */
const MAX_CONNECTIONS = 40;

/** The connections to the server of `SMTP_URL`. */
@Injectable()
export class SmtpTransport implements OnModuleDestroy, OnApplicationShutdown {
  private pool?: Promise<Transporter<{ response: string }>>;
  private sending = 0;
  private idleTimer?: NodeJS.Timeout;
  private readonly stopping = new AbortController();

  constructor(
    private readonly mailSettings: MailSettings,
    private readonly settings: Settings,
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  /** Resolves with the server's answer, and rejects with nodemailer's error. */
  async send({ to, subject, replyTo, headers, ...mail }: Mail): Promise<string> {
    const { MAIL_FROM, MAIL_REPLY_TO } = this.mailSettings;
    clearTimeout(this.idleTimer);
    this.sending++;
    try {
      const options = {
        ...mail,
        from: MAIL_FROM,
        to: { name: '', address: to },
        replyTo: replyTo ? { name: '', address: replyTo } : MAIL_REPLY_TO,
        subject: await protectSubject(subject),
        headers: { ...headers, 'Auto-Submitted': 'auto-generated' },
        signal: this.stopping.signal,
      };
      return (await (await (this.pool ??= this.connect())).sendMail(options)).response;
    } finally {
      if (--this.sending === 0) this.idleTimer = setTimeout(() => void this.close(), IDLE_MS).unref();
    }
  }

  /** A mail that is on its way gets a few seconds to be confirmed, so that the next start does not repeat it. */
  onModuleDestroy(): void {
    setTimeout(() => this.stopping.abort(), STOP_PATIENCE_MS).unref();
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }

  private async close(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    (await pool)?.close();
  }

  private async connect(): Promise<Transporter<{ response: string }>> {
    const { createTransport } = await import('nodemailer');
    const url = present(this.mailSettings.SMTP_URL);
    // Parameters in the URL override these options.
    return createTransport({
      url: url.href,
      name: greetingName(present(this.settings.PUBLIC_URL)),
      pool: true,
      maxConnections: MAX_CONNECTIONS,
      maxRequeues: 0,
      requireTLS: url.password !== '' && !isLoopback(url.hostname),
      connectionTimeout: GREETING_TIMEOUT_MS,
      greetingTimeout: GREETING_TIMEOUT_MS,
      socketTimeout: CONFIRMATION_TIMEOUT_MS,
      disableFileAccess: true,
      disableUrlAccess: true,
    });
  }
}

/** The name for EHLO. RFC 5321 wants an IP address in brackets. */
function greetingName(publicUrl: string): string {
  const { hostname } = new URL(publicUrl);
  return isIPv4(hostname) ? `[${hostname}]` : hostname.replace('[', '[IPv6:');
}

/**
 * Nodemailer does not escape text that looks like an encoded word (RFC 2047), so the recipient's mail program would
 * decode that text.
 */
async function protectSubject(subject: string): Promise<string> {
  if (!subject.includes('=?')) return subject;
  const { encodeWord } = await import('nodemailer/lib/mime-funcs');
  return encodeWord(subject, 'B', 52);
}
