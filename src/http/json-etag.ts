import { PreconditionFailedException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { digestOfJson } from '../common/json';

/** A strong ETag that changes whenever the resource's JSON does. */
export function etagOfJson(resource: object): string {
  return `"${digestOfJson(resource)}"`;
}

export function withEtag<Resource extends object>(
  reply: FastifyReply,
  resource: Resource,
  etag = etagOfJson(resource),
): Resource {
  reply.header('etag', etag);
  return resource;
}

export function staleEtagOf(resource: string): PreconditionFailedException {
  return new PreconditionFailedException(
    `the ETag of the ${resource} does not meet the condition; fetch the ${resource}, and send its ETag in If-Match`,
  );
}
