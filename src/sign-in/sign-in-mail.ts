import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Logger, Optional } from '@nestjs/common';
import { Settings } from '../config/settings';
import { MailError } from '../mail/sending/mail.error';
import { Mailer } from '../mail/sending/mailer';
import { PendingSignIns } from './pending-sign-ins';
import { SignInPage } from './sign-in-page';

const RETRY_PAUSES_MS = [2000, 10_000, 30_000, 120_000];

/** Sends from memory. The outbox would store the code, and would make it wait behind other mail. */
@Injectable()
export class SignInMail {
  private readonly logger = new Logger('SignIn');

  constructor(
    private readonly mailer: Mailer,
    private readonly pending: PendingSignIns,
    private readonly settings: Settings,
    @Optional() private readonly page?: SignInPage,
  ) {}

  /** Never rejects. */
  async send(to: string, code: string, key: string): Promise<void> {
    try {
      await this.sendPatiently({ to, ...this.write(code, key) });
    } catch (error) {
      this.logger.warn({ msg: 'a sign-in code could not be sent', error: (error as Error).message });
      // A refused recipient still counts, or the limit would show which mailboxes exist.
      if (!isRefused(error)) await this.pending.releaseLimit(key).catch(() => undefined);
    }
  }

  private write(code: string, key: string): { subject: string; text: string } {
    const { PUBLIC_URL } = this.settings;
    const paragraphs = [
      `Your code is ${code}`,
      `It works once, for ten minutes, at ${PUBLIC_URL}.`,
      this.page && `Or follow this link, on any device:\n${PUBLIC_URL}${this.page.pathOf(key)}`,
      `If the code is refused, enter this key in its place. It works once, for an hour:\n${key}`,
      'If you did not ask to sign in, you need do nothing.',
    ];
    return { subject: 'Your code to sign in', text: `${paragraphs.filter(Boolean).join('\n\n')}\n` };
  }

  private async sendPatiently(mail: { to: string; subject: string; text: string }): Promise<void> {
    for (const pause of RETRY_PAUSES_MS) {
      try {
        return await this.mailer.send(mail);
      } catch (error) {
        if (!(error instanceof MailError) || isRefused(error)) throw error;
        await sleep(pause, undefined, { ref: false });
      }
    }
    await this.mailer.send(mail);
  }
}

const isRefused = (error: unknown): boolean => error instanceof MailError && error.scope === 'mail';
