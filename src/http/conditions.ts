import { createParamDecorator, HttpStatus } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

/**
 * Whether a write may go ahead on a resource that now has this ETag.
 * With `partOf`, `If-Match` compares only that part of each ETag.
 */
export type Precondition = (etag: string, partOf?: (etag: string) => string) => boolean;

/** The precondition of an `If-Match` header, for a caller that has the ETag from elsewhere, such as a form. */
export function ifMatch(header: string | undefined): Precondition {
  return (etag, partOf) => header === undefined || lists(header, etag, 'strong', partOf);
}

function lists(
  header: string,
  etag: string,
  comparison: 'strong' | 'weak',
  partOf = (tag: string) => tag,
): boolean {
  if (header.trim() === '*') return true;
  const tags: string[] = header.match(/(?:W\/)?"[^"]*"/g) ?? [];
  return tags.map(partOf).includes(partOf(etag)) || (comparison === 'weak' && tags.includes(`W/${etag}`));
}

function isCachedByClient({ headers }: FastifyRequest, etag: string): boolean {
  return headers['if-none-match'] !== undefined && lists(headers['if-none-match'], etag, 'weak');
}

/** Sets the `ETag` of a GET, and status 304 if the client's copy is current. Fastify then leaves the body out. */
export function answerConditionally(reply: FastifyReply, etag: string, stale: () => Error): void {
  if (!ifMatch(reply.request.headers['if-match'])(etag)) throw stale();
  reply.header('etag', etag);
  if (isCachedByClient(reply.request, etag)) reply.code(HttpStatus.NOT_MODIFIED);
}

/** Like `answerConditionally`, for a resource that cannot be written. Returns whether the client's copy is current. */
export function setWeakEtag(reply: FastifyReply, digest: string): boolean {
  reply.header('etag', `W/"${digest}"`);
  const isCurrent = isCachedByClient(reply.request, `"${digest}"`);
  if (isCurrent) reply.code(HttpStatus.NOT_MODIFIED);
  return isCurrent;
}

/** `If-Match` and `If-None-Match` as a function, which the service calls inside its write. */
export const Preconditions = createParamDecorator((_data: unknown, context): Precondition => {
  const request = context.switchToHttp().getRequest<FastifyRequest>();
  return (etag, partOf) =>
    ifMatch(request.headers['if-match'])(etag, partOf) && !isCachedByClient(request, etag);
});
