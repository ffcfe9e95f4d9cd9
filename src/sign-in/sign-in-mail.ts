import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Optional } from '@nestjs/common';
import { present } from '../common/collections';
import { Settings } from '../config/settings';
import { DroppedMail } from '../mail/sending/dropped-mail';
import { MailError } from '../mail/sending/mail.error';
import { Mailer } from '../mail/sending/mailer';
import { Wording } from '../wording/wording';
import { PendingSignIns } from './pending-sign-ins';
import { SignInPage } from './sign-in-page';
import { SIGN_IN_WORDING } from './sign-in.wording';

const RETRY_PAUSES_MS = [2000, 10_000, 30_000, 120_000];

/**
 * Sends sign-in mails directly from memory. The outbox would store the code, and would queue the mail behind other
 * mail.
 */
@Injectable()
export class SignInMail {
  constructor(
    private readonly mailer: Mailer,
    private readonly dropped: DroppedMail,
    private readonly pending: PendingSignIns,
    private readonly settings: Settings,
    private readonly wording: Wording,
    @Optional() private readonly page?: SignInPage,
  ) {}

  /** Never rejects. */
  async send(to: string, code: string, key: string): Promise<void> {
    try {
      await this.sendPatiently({ to, ...this.write(code, key) });
    } catch (error) {
      const fields = { mail: 'a sign-in code', answer: (error as Error).message };
      this.dropped.count(isRefused(error) ? 'refused' : 'expired', fields);
      // A mail whose recipient was refused still counts against the limit. Otherwise the limit would reveal which
      // mailboxes exist.
      if (!isRefused(error)) await this.pending.releaseLimit(key).catch(() => undefined);
    }
  }

  private write(code: string, key: string): { subject: string; text: string } {
    const site = present(this.settings.PUBLIC_URL);
    const words = this.wording.of(SIGN_IN_WORDING);
    const paragraphs = [
      words.code({ code }),
      words.codeRules({ site }),
      this.page && `${words.link()}\n${site}${this.page.pathOf(key)}`,
      `${words.key()}\n${key}`,
      words.unasked(),
    ];
    return { subject: words.subject(), text: `${paragraphs.filter(Boolean).join('\n\n')}\n` };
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
