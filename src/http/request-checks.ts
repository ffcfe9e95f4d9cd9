import { BadRequestException, MethodNotAllowedException, NotFoundException } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { negotiate } from './media';
import { hostNameOf } from './request-origin';

export const NO_ROUTE = 'no route has this path; GET / lists the routes';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Refuses a request before its body is read, if it has a bad `Host` or would get 404, 405 or 406. */
export function useRequestChecks(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    const isHostBad = request.host ? !hostNameOf(request.host) : request.raw.httpVersion !== '1.0';
    if (isHostBad)
      throw new BadRequestException('the Host header must be a host name, with a port if need be');
    if (request.is404) refuseRoute(fastify, request, reply);
    negotiate(request);
    done();
  });
}

function refuseRoute(fastify: FastifyInstance, request: FastifyRequest, reply: FastifyReply): never {
  const allowed = METHODS.filter((method) => fastify.findRoute({ method, url: request.url })).join(', ');
  if (!allowed) throw new NotFoundException(NO_ROUTE);
  reply.header('allow', allowed);
  throw new MethodNotAllowedException(`this path does not take ${request.method}; use ${allowed}`);
}
