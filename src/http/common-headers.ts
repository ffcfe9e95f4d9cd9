import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';

// Fixed, because a middleware that works them out for each request costs more than a read of an event.
const SECURITY_HEADERS = {
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** What every response carries, also one to a request that could not be read. */
export function commonHeaders(requestId: string): Record<string, string> {
  return { 'x-request-id': requestId, ...SECURITY_HEADERS };
}

/** The adapter's own hook runs before middleware, and before CORS, which answers a preflight by itself. */
export function useCommonHeaders(adapter: FastifyAdapter): void {
  adapter.setOnRequestHook((request: FastifyRequest, reply: FastifyReply, done: () => void) => {
    reply.headers(commonHeaders(request.id));
    done();
  });
}
