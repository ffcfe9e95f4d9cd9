import { type CanActivate, type ExecutionContext, Injectable, UnauthorizedException } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Settings } from '../config/settings';
import { ACCESS, type Access } from './access.decorator';
import { UNRESTRICTED } from './caller';
import { PeopleService } from './people.service';
import { TokenVerifier } from './token-verifier';

@Injectable()
export class AuthGuard implements CanActivate {
  constructor(
    private readonly settings: Settings,
    private readonly reflector: Reflector,
    private readonly tokens: TokenVerifier,
    private readonly people: PeopleService,
  ) {}

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const access = this.reflector.getAllAndOverride<Access | undefined>(ACCESS, [
      context.getHandler(),
      context.getClass(),
    ]);
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    if (this.settings.usesTokens) return this.authenticate(request, reply, access);
    if (access === 'person') {
      throw new UnauthorizedException(
        'this route needs a person, and tokens are off; run "coding-events auth init" to set AUTH_SECRET, and restart',
      );
    }
    request.caller = this.settings.isOpenByDefault ? UNRESTRICTED : { isAdmin: true, isStranger: true };
    return true;
  }

  private async authenticate(
    request: FastifyRequest,
    reply: FastifyReply,
    access?: Access,
  ): Promise<boolean> {
    const { authorization } = request.headers;
    if (authorization === undefined && access === 'public') return true;
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token === undefined)
      throw new UnauthorizedException('send a token, as "Authorization: Bearer <token>"');
    const identity = await this.tokens.verify(token).catch((error: unknown) => {
      if (error instanceof UnauthorizedException)
        reply.header('www-authenticate', 'Bearer error="invalid_token"');
      throw error;
    });
    // Reading what is public leaves no record of the reader.
    if (access !== 'public')
      request.caller = { person: await this.people.signIn(identity), isAdmin: identity.isAdmin };
    return true;
  }
}
