import { HttpException, HttpStatus } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';

const CLIENTS_REMEMBERED = 100_000;

/** Counts by address, before the body or the token is read, so that bad requests count too. */
export async function useRateLimit(
  fastify: FastifyInstance,
  perMinute: number,
  exemptRoute: string,
): Promise<void> {
  const { default: rateLimit } = await import('@fastify/rate-limit');
  // Not awaited: Fastify would finish the routes now, before Nest has set its error handler.
  void fastify.register(rateLimit, {
    global: false,
    max: perMinute,
    timeWindow: 60_000,
    cache: CLIENTS_REMEMBERED,
  });
  let count: ReturnType<FastifyInstance['createRateLimit']> | undefined;
  fastify.addHook('onRequest', async (request, reply) => {
    if (request.routeOptions.url === exemptRoute) return;
    const usage = await (count ??= fastify.createRateLimit())(request);
    if (usage.isAllowed || !usage.isExceeded) return;
    const seconds = Math.max(1, usage.ttlInSeconds);
    reply.header('retry-after', seconds);
    throw new HttpException(
      `over ${perMinute} requests a minute; wait ${seconds} seconds`,
      HttpStatus.TOO_MANY_REQUESTS,
    );
  });
}
