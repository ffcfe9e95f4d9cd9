import type { FastifyInstance } from 'fastify';
import { hasKeptJson, serialize } from '../common/json';
import { mediaOf, negotiate } from './media';

/** Sends the cached JSON of what a handler returns. This is a Fastify hook, because an interceptor is much slower. */
export function useSerializer(fastify: FastifyInstance): void {
  fastify.addHook('preSerialization', (request, reply, payload, done) => {
    // If a route declares no types, `Accept` can be checked only now. A write is exempt, since it has already happened.
    if (
      request.headers.accept &&
      request.method === 'GET' &&
      reply.statusCode < 400 &&
      !mediaOf(request).produces
    )
      negotiate(request, String(reply.getHeader('content-type')).split(';', 1));
    if (hasKeptJson(payload)) reply.serializer(serialize as (payload: unknown) => string);
    done();
  });
}
