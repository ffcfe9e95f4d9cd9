import { Injectable } from '@nestjs/common';
import { AfterReset } from '../common/reset-hooks';
import { HookOrder } from '../common/hooks';
import type { SandboxMailDto } from './sandbox.dto';

/** Keeps the mail that the service would have sent. */
@Injectable()
export class Mailbox {
  private mails: SandboxMailDto[] = [];

  catch({ to, subject, text }: Omit<SandboxMailDto, 'at'>): void {
    this.mails.push({ to, subject, text, at: new Date().toISOString() });
  }

  /** Oldest first. */
  list(address?: string): SandboxMailDto[] {
    // A `+` that was not escaped in the query arrives as a space.
    const wanted = address?.trim().toLowerCase().replaceAll(' ', '+');
    return this.mails.filter(({ to }) => !wanted || to.toLowerCase() === wanted);
  }

  /** This runs before the senders start again. */
  @AfterReset()
  @HookOrder(-2)
  protected empty(): void {
    this.mails = [];
  }
}
