import { Injectable } from '@nestjs/common';
import { MAIL_ISSUER, signOwnToken } from '../auth/own-tokens';
import { present } from '../common/collections';
import { Settings } from '../config/settings';
import type { SandboxTokenRequestDto } from './sandbox.dto';

const YEAR_SECONDS = 365 * 86_400;

@Injectable()
export class SandboxTokens {
  constructor(private readonly settings: Settings) {}

  /** A token as signing in by mail gives it, so that both ways lead to the same person. */
  create({ user, admin }: SandboxTokenRequestDto): Promise<string> {
    const email = `${user.toLowerCase()}@example.com`;
    return signOwnToken(present(this.settings.AUTH_SECRET), {
      issuer: MAIL_ISSUER,
      user: email,
      email,
      name: user,
      admin,
      seconds: YEAR_SECONDS,
    });
  }
}
