import { BadRequestException, createParamDecorator, UnsupportedMediaTypeException } from '@nestjs/common';
import { parse as parseContentType } from 'content-type';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { decodeText, isKnownCharset } from '../../common/decode-text';
import { MEBIBYTE, mediaOf } from '../media';
import { parseJsonBody } from './json-body';
import { discardIfUnread, readBody } from './read-body';

const METHODS_WITH_BODY = ['POST', 'PUT', 'PATCH', 'DELETE'];

/** The body of a route that has `@Media({ files })`. */
export interface Upload {
  bytes: Buffer;
  type: string;
  charset?: string;
}

/** A file up to this size is read at once, as a JSON body is. */
const SMALL_FILE_BYTES = 65_536;

/** A larger file stays unread on its socket until the guards have admitted the request. */
const unreadFiles = new WeakMap<FastifyRequest, () => Promise<unknown>>();

/** Returns the uploaded file, and first reads it from the socket if it is still unread. */
export async function uploadOf(request: FastifyRequest): Promise<Upload> {
  const read = unreadFiles.get(request);
  unreadFiles.delete(request);
  if (read) request.body = await read();
  if (request.body === undefined)
    throw new BadRequestException('the body is empty; send the file as the body');
  return request.body as Upload;
}

export const UploadedBody = createParamDecorator((_data: unknown, context) =>
  uploadOf(context.switchToHttp().getRequest()),
);

/** Overriding a request's headers with these stops Fastify from parsing the body itself. */
const NO_BODY = { 'content-type': undefined, 'content-length': undefined, 'transfer-encoding': undefined };

/**
 * Reads JSON and files before Fastify can. On Node 20, Fastify's own parser keeps each request alive until the next
 * full garbage collection, which costs 80 MB and a third of the throughput of creating events.
 */
export function useBodyParser(fastify: FastifyInstance): void {
  fastify.addHook('preParsing', (request, reply, payload, done) => {
    if (!METHODS_WITH_BODY.includes(request.method)) return done();
    const { consumes, files, maxBytes = MEBIBYTE } = mediaOf(request);
    if (consumes?.includes(contentTypeOf(request).type)) return done();
    const length = request.headers['content-length'];
    const isLargeFile = files && !(Number(length) <= SMALL_FILE_BYTES);
    if (isLargeFile) discardIfUnread(request.raw, reply.raw);
    // A request whose `Content-Length` is too large is refused at once.
    if (isLargeFile && !(Number(length) > maxBytes)) {
      unreadFiles.set(request, async () => parseBody(request, await readBody(payload, length, maxBytes)));
      request.headers = NO_BODY;
      return done();
    }
    readBody(payload, length, maxBytes)
      .then((bytes) => {
        request.body = parseBody(request, bytes);
        request.headers = NO_BODY;
      })
      .then(() => done(), done);
  });
  fastify.addHook('preValidation', (request, _reply, done) => {
    if (METHODS_WITH_BODY.includes(request.method)) Object.assign(request, { headers: undefined });
    done();
  });
}

function contentTypeOf({ headers }: FastifyRequest): ReturnType<typeof parseContentType> {
  return parseContentType(headers['content-type'] ?? '');
}

function acceptedTypes(request: FastifyRequest): string[] {
  const json =
    request.method === 'PATCH' ? ['application/json', 'application/merge-patch+json'] : ['application/json'];
  return mediaOf(request).files ?? json;
}

function parseBody(request: FastifyRequest, bytes: Buffer): unknown {
  // Clients that set the content type once for all requests also send it with DELETE.
  if (bytes.length === 0) return undefined;
  const { type, parameters } = contentTypeOf(request);
  const { charset } = parameters;
  if (!acceptedTypes(request).includes(type)) throw unsupportedType(request);
  if (charset !== undefined && !isKnownCharset(charset)) {
    throw new UnsupportedMediaTypeException('the charset is not known; send UTF-8');
  }
  if (!/^(identity)?$/i.test(request.headers['content-encoding'] ?? '')) {
    throw new UnsupportedMediaTypeException('a Content-Encoding is not taken; send the body uncompressed');
  }
  const { files, objectsOnly } = mediaOf(request);
  return files ? { bytes, type, charset } : parseJsonBody(decode(bytes, charset), objectsOnly);
}

function unsupportedType(request: FastifyRequest): UnsupportedMediaTypeException {
  return new UnsupportedMediaTypeException(
    `send the body with Content-Type: ${acceptedTypes(request).join(' or ')}`,
  );
}

function decode(bytes: Buffer, charset: string | undefined): string {
  try {
    return decodeText(bytes, charset);
  } catch (error) {
    throw new BadRequestException(
      `the body ${(error as Error).message}; send UTF-8, or name the right charset in Content-Type`,
    );
  }
}
