import {
  type CanActivate,
  type ExecutionContext,
  ForbiddenException,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Settings } from '../config/settings';
import { ACCESS, type Access, STANDING, type StandingRule } from './access.decorator';
import { AuthSettings } from './auth.settings';
import { ANONYMOUS, asksForCaller, assertMayCreate, type Caller, UNRESTRICTED } from './caller';
import { type Identity, isRevoked } from './identity';
import { PeopleService } from './people.service';
import type { Person } from './person.entity';
import { TokenVerifier } from './tokens/token-verifier';

const STRANGER: Caller = { isAdmin: true, isStranger: true };

@Injectable()
export class AuthGuard implements CanActivate {
  private readonly needsTrust: boolean;

  constructor(
    private readonly settings: Settings,
    private readonly reflector: Reflector,
    private readonly tokens: TokenVerifier,
    private readonly people: PeopleService,
    { WHO_MAY_CREATE }: AuthSettings,
    config: ConfigService,
  ) {
    this.needsTrust = (WHO_MAY_CREATE ?? (config.get('SIGN_IN') ? 'trusted' : 'anyone')) === 'trusted';
  }

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const handler = context.getHandler();
    const access = this.reflector.getAllAndOverride<Access | undefined>(ACCESS, [
      handler,
      context.getClass(),
    ]);
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    if (access === 'own') return true;
    if (access === 'public' && asksForCaller(handler)) {
      return this.visitorOf(request, reply).then((caller) => {
        request.caller = caller;
        return true;
      });
    }
    if (access === 'public') {
      if (!this.settings.usesTokens || request.headers.authorization === undefined) return true;
      // Reading what is public leaves no record of the reader.
      return this.tokens.recall(tokenOf(request)) ? true : this.identify(request, reply).then(() => true);
    }
    if (access === 'person' && !this.settings.usesTokens) {
      throw new UnauthorizedException(
        'this route needs a person, and tokens are off; run "coding-events auth init" to set AUTH_SECRET, and restart',
      );
    }
    return this.callerOf(request, reply, this.reflector.get(STANDING, handler)).then((caller) => {
      request.caller = caller;
      return true;
    });
  }

  /** Who makes a request that needs a token. Throws its 401 or 403. */
  async callerOf(request: FastifyRequest, reply: FastifyReply, rule?: StandingRule): Promise<Caller> {
    if (!this.settings.usesTokens) return this.settings.isOpenByDefault ? UNRESTRICTED : STRANGER;
    const identity = this.tokens.recall(tokenOf(request)) ?? (await this.identify(request, reply));
    const { isAdmin } = identity;
    const known = await this.people.findByIdentity(identity);
    if (isRevoked(identity, known))
      throw invalidToken(reply, new UnauthorizedException('the token has been revoked; get a new one'));
    const isSuspended = known?.standing === 'suspended' && !isAdmin;
    if (isSuspended && rule !== 'any')
      throw new ForbiddenException('you are suspended; ask an admin to lift that');

    const person = isSuspended ? known : await this.people.signIn(identity, known);
    const caller = this.callerFor(person, isAdmin);
    if (rule === 'creator') assertMayCreate(caller);
    return caller;
  }

  /** Who makes a request to a public route. It stores nobody, so a newcomer has no `person` yet. */
  async visitorOf(request: FastifyRequest, reply: FastifyReply): Promise<Caller> {
    if (!this.settings.usesTokens) return this.callerOf(request, reply);
    if (request.headers.authorization === undefined) return ANONYMOUS;
    const identity = this.tokens.recall(tokenOf(request)) ?? (await this.identify(request, reply));
    const person = await this.people.findByIdentity(identity);
    const isSuspended = person?.standing === 'suspended' && !identity.isAdmin;
    return isSuspended || isRevoked(identity, person) ? ANONYMOUS : this.callerFor(person, identity.isAdmin);
  }

  /** Whether the request has an admin's token. It stores nobody. */
  async isAdmin(request: FastifyRequest, reply: FastifyReply): Promise<boolean> {
    return this.settings.usesTokens && (await this.visitorOf(request, reply)).isAdmin;
  }

  private callerFor(person: Person | undefined, isAdmin: boolean): Caller {
    const standing = person?.standing ?? 'ordinary';
    const mayCreate = isAdmin || standing === 'trusted' || (standing === 'ordinary' && !this.needsTrust);
    return { person, isAdmin, mayCreate };
  }

  private identify(request: FastifyRequest, reply: FastifyReply): Promise<Identity> {
    return this.tokens.verify(tokenOf(request)).catch((error: unknown) => {
      throw error instanceof UnauthorizedException ? invalidToken(reply, error) : error;
    });
  }
}

function tokenOf({ headers: { authorization = '' } }: FastifyRequest): string {
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (token === undefined)
    throw new UnauthorizedException('send a token, as "Authorization: Bearer <token>"');
  return token;
}

function invalidToken(reply: FastifyReply, error: Error): Error {
  reply.header('www-authenticate', 'Bearer error="invalid_token"');
  return error;
}
