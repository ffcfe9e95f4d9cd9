import { hash, timingSafeEqual } from 'node:crypto';
import {
  type CanActivate,
  type ExecutionContext,
  ForbiddenException,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { AuthGuard } from '../auth/auth.guard';
import { Settings } from '../config/settings';
import { MetricsSettings } from './metrics.settings';

const sha256 = (text: string): Buffer => hash('sha256', text, 'buffer');

/** Admits METRICS_TOKEN and admins. With `AUTH=off`, where everyone is an admin, it admits only the token. */
@Injectable()
export class MetricsGuard implements CanActivate {
  constructor(
    private readonly settings: Settings,
    private readonly own: MetricsSettings,
    private readonly auth: AuthGuard,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    if (this.hasMetricsToken(request)) return true;
    if (this.settings.AUTH === 'off') {
      throw this.own.METRICS_TOKEN
        ? new UnauthorizedException('send METRICS_TOKEN, as "Authorization: Bearer <token>"')
        : new ForbiddenException('with AUTH=off only METRICS_TOKEN opens the metrics; set it, and restart');
    }
    request.caller = await this.auth.callerOf(request, reply);
    if (!request.caller.isAdmin)
      throw new ForbiddenException('only an admin, or METRICS_TOKEN, may read the metrics');
    return true;
  }

  private hasMetricsToken({ headers }: FastifyRequest): boolean {
    const sent = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    const { METRICS_TOKEN } = this.own;
    return Boolean(sent && METRICS_TOKEN && timingSafeEqual(sha256(sent), sha256(METRICS_TOKEN)));
  }
}
