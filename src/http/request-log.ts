import { Logger } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ACCESS_LOG_CONTEXT } from '../common/logger';
import type { Settings } from '../config/settings';

/** The status that nginx logs for a client that left before the answer. */
const CLIENT_LEFT = 499;

type Watcher = (request: FastifyRequest, reply: FastifyReply) => void;

/**
 * Returns the function that logs a request, if the settings ask for it. A line has the route's pattern and not the URL,
 * which may hold anything that a user typed.
 */
export function requestLogger(
  { ACCESS_LOG, LOG_LEVEL }: Settings,
  personIdOf: (request: FastifyRequest) => number | undefined,
): Watcher | undefined {
  const isAccessLog = ACCESS_LOG === 'on';
  if (!isAccessLog && !['debug', 'trace'].includes(LOG_LEVEL)) return undefined;
  const logger = new Logger(isAccessLog ? ACCESS_LOG_CONTEXT : 'Http');
  return (request, { raw: response }) => {
    const start = performance.now();
    // Fastify's onResponse would miss a request whose client hangs up.
    response.once('close', () =>
      logger[isAccessLog ? 'log' : 'debug']({
        msg: 'request',
        requestId: request.id,
        method: request.method,
        route: request.routeOptions.url ?? null,
        status: response.headersSent ? response.statusCode : CLIENT_LEFT,
        ms: Math.round((performance.now() - start) * 10) / 10,
        personId: personIdOf(request) ?? null,
      }),
    );
  };
}
