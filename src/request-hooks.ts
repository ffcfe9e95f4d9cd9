import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { useHostCheck } from './auth/open-mode';
import { Settings } from './config/settings';
import { useBodyParser } from './http/body/body-parser';
import { useCommonHeaders } from './http/common-headers';
import { useCors } from './http/cors';
import { useRateLimit } from './http/rate-limit';
import { useRequestChecks } from './http/request-checks';
import { useRequestLog } from './http/request-log';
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
    // A command has no HTTP.
    if (!adapter) return;
    const fastify = adapter.getInstance();
    useCommonHeaders(adapter);
    if (settings.CORS_ORIGINS) useCors(adapter, settings.CORS_ORIGINS);
    if (settings.isOpenByDefault) useHostCheck(fastify, settings, HEALTH_ROUTE);
    if (settings.usesTokens && settings.RATE_LIMIT > 0)
      await useRateLimit(fastify, settings.RATE_LIMIT, HEALTH_ROUTE);
    useRequestChecks(fastify);
    useBodyParser(fastify);
    useSerializer(fastify);
    if (['debug', 'trace'].includes(settings.LOG_LEVEL)) useRequestLog(fastify);
  }
}
