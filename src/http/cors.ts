import type { FastifyAdapter } from '@nestjs/platform-fastify';

const PREFLIGHT_SECONDS = 600;

export function useCors(adapter: FastifyAdapter, origin: '*' | string[] | RegExp): void {
  adapter.enableCors({
    origin,
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: [
      'Allow',
      'Content-Disposition',
      'ETag',
      'Idempotent-Replayed',
      'Link',
      'Location',
      'Retry-After',
      'WWW-Authenticate',
      'X-Request-Id',
      'X-Total-Count',
    ],
    maxAge: PREFLIGHT_SECONDS,
    strictPreflight: false,
  });
}
