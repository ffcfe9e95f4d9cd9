import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { Callers } from '../auth/callers';
import { mailIdentityOf } from '../auth/identity';
import { MAIL_ISSUER, signOwnToken } from '../auth/own-tokens';
import { PeopleService } from '../auth/people.service';
import { nowInSeconds, usernameProblem, waitOutRevocation } from '../auth/person-details';
import { TokenVerifier } from '../auth/tokens/token-verifier';
import { present } from '../common/collections';
import { Settings } from '../config/settings';
import type { TokenDto } from './dto/sign-in.dto';

const TOKEN_SECONDS = 30 * 86_400;
const RENEW_AFTER_SECONDS = 86_400;

export interface NameChoice {
  /** A name that cannot be a username is ignored. */
  name?: string | null;
  /** Use `name` only for a person who has none. Set this when someone else may have typed the name. */
  keepName?: boolean;
}

/** Makes the tokens of people who have proved that an address is theirs. */
@Injectable()
export class MailTokens {
  constructor(
    private readonly people: PeopleService,
    private readonly callers: Callers,
    private readonly verifier: TokenVerifier,
    private readonly settings: Settings,
    private readonly db: EntityManager,
  ) {}

  async issue(email: string, { name: typed, keepName }: NameChoice): Promise<TokenDto> {
    const known = await this.people.findByIdentity(mailIdentityOf(email));
    await waitOutRevocation(known);
    const issuedAt = nowInSeconds();
    const wanted = keepName && known?.name ? undefined : typed?.trim();
    const name = wanted && !usernameProblem(wanted) ? wanted : null;
    if (known?.standing !== 'suspended') {
      await this.db.transaction(async () => {
        const person = await this.people.signIn({ ...mailIdentityOf(email), issuedAt }, known);
        if (name) await this.people.rename(person, name);
      });
    }
    return this.sign(email, name, issuedAt);
  }

  async renew(token: string): Promise<TokenDto | undefined> {
    // The new token's issue time is taken before the check for a revocation. A revocation that comes just after the
    // check then covers the new token too.
    const now = nowInSeconds();
    const {
      signsInByMail,
      email,
      issuedAt = now,
    } = this.verifier.recall(token) ?? (await this.verifier.verify(token));
    if (!signsInByMail || !email || now - issuedAt < RENEW_AFTER_SECONDS) return undefined;
    await this.callers.fromToken(token, 'any');
    return this.sign(email, null, now);
  }

  private async sign(email: string, name: string | null, issuedAt: number): Promise<TokenDto> {
    const request = { user: email, email, name, issuedAt, seconds: TOKEN_SECONDS, issuer: MAIL_ISSUER };
    return {
      token: await signOwnToken(present(this.settings.AUTH_SECRET), request),
      expiresAt: new Date((issuedAt + TOKEN_SECONDS) * 1000).toISOString(),
    };
  }
}
