import { Injectable } from '@nestjs/common';
import { mailIdentityOf } from '../auth/identity';
import { MAIL_ISSUER, signOwnToken } from '../auth/own-tokens';
import { PeopleService } from '../auth/people.service';
import { waitOutRevocation } from '../auth/person-details';
import { present } from '../common/collections';
import { Settings } from '../config/settings';
import type { SandboxTokenRequestDto } from './sandbox.dto';

const YEAR_SECONDS = 365 * 86_400;

@Injectable()
export class SandboxTokens {
  constructor(
    private readonly settings: Settings,
    private readonly people: PeopleService,
  ) {}

  /** Makes the same token that signing in by mail would give, so that both ways lead to the same person. */
  async create({ user, admin }: SandboxTokenRequestDto): Promise<string> {
    const email = `${user.toLowerCase()}@example.com`;
    const known = await this.people.findByIdentity(mailIdentityOf(email));
    await waitOutRevocation(known);
    const hasOtherName = known?.name && known.name !== user;
    return signOwnToken(present(this.settings.AUTH_SECRET), {
      issuer: MAIL_ISSUER,
      user: email,
      email,
      name: hasOtherName ? null : user,
      admin,
      seconds: YEAR_SECONDS,
    });
  }
}
