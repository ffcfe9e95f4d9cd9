import { Inject, Injectable, Optional } from '@nestjs/common';
import { MailSettings } from '../mail.settings';
import type { Mail } from './mail';
import { explainFailure, type SmtpFailure } from './mail.error';
import { SmtpTransport } from './smtp-transport';

/** If a global module provides this token, its provider gets all mail, and the SMTP server none. */
export const MAIL_CATCHER = Symbol('mail catcher');

interface MailCatcher {
  catch(mail: Mail): void;
}

/** Sends a mail at once, bypassing the outbox, the opt-out and the limits. Other modules should use `MailService`. */
@Injectable()
export class Mailer {
  constructor(
    private readonly settings: MailSettings,
    private readonly transport: SmtpTransport,
    @Optional() @Inject(MAIL_CATCHER) private readonly catcher?: MailCatcher,
  ) {}

  get isOn(): boolean {
    return this.settings.SMTP_URL !== undefined;
  }

  /** Throws a `MailError`. */
  async send(mail: Mail): Promise<void> {
    if (this.catcher) return this.catcher.catch(mail);
    try {
      await this.transport.send(mail);
    } catch (error) {
      throw explainFailure(error as SmtpFailure);
    }
  }
}

export type { Mail };
