import { ForbiddenException, Injectable, UnauthorizedException } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import type { StandingRule } from './access.decorator';
import { AuthSettings } from './auth.settings';
import { ANONYMOUS, assertMayCreate, type Caller, type SignedInCaller } from './caller';
import { type Identity, isRevoked } from './identity';
import { PeopleService } from './people.service';
import type { Person } from './person.entity';
import { TokenVerifier } from './tokens/token-verifier';

/** Turns a token into a caller. The guard uses it, and so can a module that keeps the token in a cookie. */
@Injectable()
export class Callers {
  private readonly needsTrust: boolean;

  constructor(
    private readonly tokens: TokenVerifier,
    private readonly people: PeopleService,
    { WHO_MAY_CREATE }: AuthSettings,
    config: ConfigService,
  ) {
    this.needsTrust = (WHO_MAY_CREATE ?? (config.get('SIGN_IN') ? 'trusted' : 'anyone')) === 'trusted';
  }

  /** Stores the person if they are new. Throws a 401 for a bad or revoked token, and a 403 if `rule` is not met. */
  async fromToken(token: string, rule?: StandingRule): Promise<SignedInCaller> {
    const identity = this.tokens.recall(token) ?? (await this.tokens.verify(token));
    const known = await this.people.findByIdentity(identity);
    if (isRevoked(identity, known))
      throw new UnauthorizedException('the token has been revoked; get a new one');
    const isSuspended = known?.standing === 'suspended' && !identity.isAdmin;
    if (isSuspended && rule !== 'any')
      throw new ForbiddenException('you are suspended; ask an admin to lift that');

    const told = rule === 'nameless' ? { ...identity, name: null, email: null } : identity;
    const person = isSuspended ? known : await this.people.signIn(told, known);
    const caller = { person, ...this.rightsOf(identity, person) };
    if (rule === 'creator') assertMayCreate(caller);
    return caller;
  }

  /**
   * For public routes. It stores no person, and treats a revoked or suspended person as anonymous. A bad token gets a
   * 401.
   */
  async visitorFromToken(token: string): Promise<Caller> {
    const identity = this.tokens.recall(token) ?? (await this.tokens.verify(token));
    const person = await this.people.findByIdentity(identity);
    const isSuspended = person?.standing === 'suspended' && !identity.isAdmin;
    if (isSuspended || isRevoked(identity, person)) return ANONYMOUS;
    return { person, ...this.rightsOf(identity, person) };
  }

  /** What a person may do. A module needs this to act for someone whose token it does not have. */
  rightsOf({ isAdmin }: Pick<Identity, 'isAdmin'>, person?: Person): Pick<Caller, 'isAdmin' | 'mayCreate'> {
    const standing = person?.standing ?? 'ordinary';
    const mayCreate = isAdmin || standing === 'trusted' || (standing === 'ordinary' && !this.needsTrust);
    return { isAdmin, mayCreate };
  }
}
