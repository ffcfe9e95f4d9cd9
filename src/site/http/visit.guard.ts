import {
  type CanActivate,
  type ExecutionContext,
  ForbiddenException,
  Injectable,
  NotFoundException,
  UnauthorizedException,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Callers, originOf, SignInService } from '../../index';
import { Site } from '../site';
import { Visit } from './visit';

/**
 * Who a page is for:
 * - `everyone`: anyone, and the session is not read, so the answer is the same for all.
 * - `readers`: anyone, signed in or not.
 * - `visitors`: the same, but the page exists only with `SIGN_IN`, as do the next two.
 * - `accounts`: whoever is signed in, even if suspended.
 * - `members`: whoever is signed in and not suspended.
 */
export const For = Reflector.createDecorator<'everyone' | 'readers' | 'visitors' | 'accounts' | 'members'>();

declare module 'fastify' {
  interface FastifyRequest {
    visit?: Visit;
  }
}

/** Does for pages what the global guard does for the API, with a cookie in place of `Authorization`. */
@Injectable()
export class VisitGuard implements CanActivate {
  constructor(
    private readonly site: Site,
    private readonly callers: Callers,
    private readonly signIn: SignInService,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    const audience = this.reflector.getAllAndOverride(For, [context.getHandler(), context.getClass()]);
    if (audience === 'everyone') {
      request.visit = new Visit(this.site, request, reply);
      return true;
    }
    if (audience !== 'readers' && !this.site.canSignIn) throw new NotFoundException();
    if (request.method === 'POST' && !this.comesFromThisSite(request)) throw new ForbiddenException();

    const visit = (request.visit = await this.open(request, reply));
    if (audience === 'readers' || audience === 'visitors') return true;
    if (!visit.caller) throw new UnauthorizedException();
    if (audience === 'members' && visit.isSuspended) throw new ForbiddenException();
    return true;
  }

  /** Reads the cookies. A session that has expired or was revoked counts as none. */
  async open(request: FastifyRequest, reply: FastifyReply): Promise<Visit> {
    const visit = new Visit(this.site, request, reply);
    if (!this.site.canSignIn) return visit;
    visit.notice = visit.cookie('notice');
    const token = visit.cookie('session');
    if (!token) return visit;
    try {
      visit.caller = await this.callers.fromToken(token, 'any');
      const renewed = await this.signIn.renew(token);
      if (renewed) visit.startSession(renewed);
    } catch (error) {
      if (!(error instanceof UnauthorizedException)) throw error;
    }
    return visit;
  }

  /** Every browser sends at least one of these headers with a form. Other clients have no cookies to abuse. */
  private comesFromThisSite(request: FastifyRequest): boolean {
    const { origin, 'sec-fetch-site': relation = 'none' } = request.headers;
    if (relation !== 'same-origin' && relation !== 'none') return false;
    return origin === undefined || origin === this.site.publicUrl?.origin || origin === originOf(request);
  }
}
