import { type CanActivate, type ExecutionContext, Injectable, UnauthorizedException } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Settings } from '../config/settings';
import { ACCESS, type Access, STANDING, type StandingRule } from './access.decorator';
import { ANONYMOUS, asksForCaller, type Caller, UNRESTRICTED } from './caller';
import { Callers } from './callers';
import { TokenVerifier } from './tokens/token-verifier';

const STRANGER: Caller = { isAdmin: true, isStranger: true };

@Injectable()
export class AuthGuard implements CanActivate {
  constructor(
    private readonly settings: Settings,
    private readonly reflector: Reflector,
    private readonly tokens: TokenVerifier,
    private readonly callers: Callers,
  ) {}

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
      // A public route keeps no record of who reads it.
      const token = tokenOf(request);
      return this.tokens.recall(token) ? true : this.tokens.verify(token).then(() => true, challenge(reply));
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

  /** Identifies the caller of a route that needs a token, or throws the 401 or 403. */
  async callerOf(request: FastifyRequest, reply: FastifyReply, rule?: StandingRule): Promise<Caller> {
    if (!this.settings.usesTokens) return this.settings.isOpenByDefault ? UNRESTRICTED : STRANGER;
    return this.callers.fromToken(tokenOf(request), rule).catch(challenge(reply));
  }

  /** Identifies the caller of a public route. No person is stored, so a newcomer has no `person` yet. */
  async visitorOf(request: FastifyRequest, reply: FastifyReply): Promise<Caller> {
    if (!this.settings.usesTokens) return this.callerOf(request, reply);
    if (request.headers.authorization === undefined) return ANONYMOUS;
    return this.callers.visitorFromToken(tokenOf(request)).catch(challenge(reply));
  }

  /** Whether the request has an admin's token. No person is stored. */
  async isAdmin(request: FastifyRequest, reply: FastifyReply): Promise<boolean> {
    return this.settings.usesTokens && (await this.visitorOf(request, reply)).isAdmin;
  }
}

function tokenOf({ headers: { authorization = '' } }: FastifyRequest): string {
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (token === undefined)
    throw new UnauthorizedException('send a token, as "Authorization: Bearer <token>"');
  return token;
}

/** Adds the header that tells a client that its token is at fault, and passes the error on. */
function challenge(reply: FastifyReply): (error: unknown) => never {
  return (error) => {
    if (error instanceof UnauthorizedException)
      reply.header('www-authenticate', 'Bearer error="invalid_token"');
    throw error;
  };
}
