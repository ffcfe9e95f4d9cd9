import type { FastifyInstance } from 'fastify';
import { hasKeptJson, serialize } from '../common/json';
import { mediaOf, negotiate } from './media';

/** Meets each object or array that a handler returns. An interceptor could do this, at two thirds of the rate. */
export function useSerializer(fastify: FastifyInstance): void {
  fastify.addHook('preSerialization', (request, reply, payload, done) => {
    // A route that declares no types has shown its own only now. After a write, a 406 would mislead.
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
