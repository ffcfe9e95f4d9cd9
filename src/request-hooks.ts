import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { useHostCheck } from './auth/open-mode';
import { Settings } from './config/settings';
import { useBodyParser } from './http/body/body-parser';
import { commonHeaders } from './http/common-headers';
import { useCompression } from './http/compression';
import { useCors } from './http/cors';
import { dropForwardedPorts } from './http/forwarded-for';
import { useRateLimit } from './http/rate-limit';
import { useRequestChecks } from './http/request-checks';
import { requestLogger } from './http/request-log';
import { useSerializer } from './http/serializer';

const HEALTH_ROUTE = '/health';

/** Fastify's hooks, in the order in which a request meets them. A testing module gets them too. */
@Injectable()
export class RequestHooks implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly settings: Settings,
  ) {}

  async onModuleInit(): Promise<void> {
    const {
      settings,
      host: { httpAdapter: adapter },
    } = this;
    // A command has no HTTP server.
    if (!adapter) return;
    const fastify = adapter.getInstance();
    this.useFirstHook(adapter);
    if (settings.CORS_ORIGINS) useCors(adapter, settings.CORS_ORIGINS);
    if (settings.isOpenByDefault) useHostCheck(fastify, settings, HEALTH_ROUTE);
    if (settings.usesTokens && settings.RATE_LIMIT > 0)
      await useRateLimit(fastify, settings.RATE_LIMIT, HEALTH_ROUTE);
    useRequestChecks(fastify);
    useBodyParser(fastify);
    useSerializer(fastify);
    useCompression(fastify);
  }

  /** The adapter's own hook runs before middleware, and before CORS, which answers a preflight by itself. */
  private useFirstHook(adapter: FastifyAdapter): void {
    const isBehindProxy = this.settings.TRUST_PROXY !== false;
    const log = requestLogger(this.settings, ({ caller }) => caller?.person?.id);
    adapter.setOnRequestHook((request: FastifyRequest, reply: FastifyReply, done: () => void) => {
      reply.headers(commonHeaders(request.id));
      if (isBehindProxy) dropForwardedPorts(request.raw);
      log?.(request, reply);
      done();
    });
  }
}
