import { Injectable } from '@nestjs/common';
import { mailIdentityOf } from '../auth/identity';
import { MAIL_ISSUER, signOwnToken } from '../auth/own-tokens';
import { PeopleService } from '../auth/people.service';
import { present } from '../common/collections';
import { Settings } from '../config/settings';
import type { TokenDto } from './dto/sign-in.dto';

const TOKEN_SECONDS = 30 * 86_400;

export interface NameChoice {
  name?: string | null;
  /** Use `name` only for a person who has none. For a name that someone else may have typed. */
  keepName?: boolean;
}

/** Makes the tokens of people who have proved that an address is theirs. */
@Injectable()
export class MailTokens {
  constructor(
    private readonly people: PeopleService,
    private readonly settings: Settings,
  ) {}

  async issue(email: string, choice: NameChoice): Promise<TokenDto> {
    const known = await this.people.findByIdentity(mailIdentityOf(email));
    const name = (choice.keepName && known?.name) || !choice.name ? null : choice.name;
    if (known?.standing !== 'suspended') await this.people.signIn(mailIdentityOf(email, name), known);
    const expiresAt = new Date((Math.floor(Date.now() / 1000) + TOKEN_SECONDS) * 1000).toISOString();
    const request = { user: email, email, name, seconds: TOKEN_SECONDS, issuer: MAIL_ISSUER };
    return { token: await signOwnToken(present(this.settings.AUTH_SECRET), request), expiresAt };
  }
}
