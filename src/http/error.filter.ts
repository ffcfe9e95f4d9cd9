import { type ServerResponse, STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Logger } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { JSON_TYPE } from '../common/listing';
import { redact } from '../common/redact';
import { errorCode } from '../common/user-error';
import { outageOf } from '../database/errors';
import { commonHeaders } from './common-headers';
import { NO_ROUTE } from './request-checks';
import { TooManyRequestsException } from './too-many-requests.exception';
import { InvalidFieldsException } from './validation/invalid-fields.exception';

const RETRY_AFTER_SECONDS = 2;
const OUTAGE_LOG_INTERVAL_MS = 1000;

/** In middleware, Nest has only Node's own request and response. */
type Request = Pick<FastifyRequest, 'id'> & Partial<FastifyRequest>;

export function errorBody(status: number, message: string): { error: string; message: string } {
  return { error: (STATUS_CODES[status] ?? 'error').toLowerCase(), message };
}

/** Gives every error its JSON shape. The messages of unexpected errors go to the log, and never to the client. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  private readonly logger = new Logger('Http');
  private outageLoggedAt = 0;

  catch(error: unknown, host: ArgumentsHost): void {
    const [request, reply] = host.getArgs<[Request, FastifyReply | ServerResponse]>();
    const [status, body] = this.explain(error, request);
    const response = 'raw' in reply ? reply.raw : reply;
    if (response.headersSent) return void response.destroy();

    const headers: Record<string, string | number> = { 'content-type': JSON_TYPE };
    if (status === 503 && !reply.hasHeader('retry-after')) headers['retry-after'] = RETRY_AFTER_SECONDS;
    if (error instanceof TooManyRequestsException) headers['retry-after'] = error.seconds;
    if (status === 401 && !reply.hasHeader('www-authenticate')) headers['www-authenticate'] = 'Bearer';
    reply.removeHeader('content-disposition');
    if ('raw' in reply) reply.code(status).headers(headers).send(JSON.stringify(body));
    else reply.writeHead(status, { ...commonHeaders(request.id), ...headers }).end(JSON.stringify(body));
  }

  private explain(error: unknown, request: Request): [status: number, body: unknown] {
    if (error instanceof InvalidFieldsException) return [error.getStatus(), error.getResponse()];
    if (error instanceof HttpException) return [error.getStatus(), bodyOf(error, request)];
    if (isClientError(error)) return [error.statusCode, errorBody(error.statusCode, redact(error.message))];
    const outage = outageOf(error);
    if (outage) {
      this.logOutage(outage, request, error);
      return [503, errorBody(503, `${outage}; try again shortly`)];
    }
    this.logger.error({
      msg: 'request failed',
      requestId: request.id,
      route: request.routeOptions?.url,
      error,
    });
    return [
      500,
      errorBody(500, `the service failed; its log has the details under the request id ${request.id}`),
    ];
  }

  /** An outage fails every request, so logging each failure would flood the log. */
  private logOutage(outage: string, request: Request, error: unknown): void {
    if (Date.now() - this.outageLoggedAt < OUTAGE_LOG_INTERVAL_MS) return;
    this.outageLoggedAt = Date.now();
    this.logger.warn({ msg: outage, requestId: request.id, code: errorCode(error) });
  }
}

/** Builds `{ error, message }`, and keeps what the exception adds, such as a description or a list of messages. */
function bodyOf(exception: HttpException, { method }: Request): object {
  const [status, response] = [exception.getStatus(), exception.getResponse()];
  // Nest's own 404 repeats the URL, and does not say what to change.
  if (exception.message.startsWith(`Cannot ${method} `)) return errorBody(status, NO_ROUTE);
  const usual = errorBody(status, exception.message);
  if (typeof response !== 'object') return usual;
  if (Array.isArray(response)) return { ...usual, message: response };
  const { statusCode, error, ...own } = response as Record<string, unknown>;
  const isOwnError = typeof error === 'string' ? error.toLowerCase() !== usual.error : error !== undefined;
  return { ...usual, ...own, ...(isOwnError && { error }), ...(statusCode !== status && { statusCode }) };
}

/** Recognises a 4xx error from the `http-errors` package, which Nest's own filter also passes to the client. */
function isClientError(error: unknown): error is { statusCode: number; message: string } {
  const { statusCode, message } = (error ?? {}) as Record<string, unknown>;
  return (
    typeof statusCode === 'number' && statusCode >= 400 && statusCode < 500 && typeof message === 'string'
  );
}
