import { pipeline, Readable, type Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import type { FastifyInstance, FastifyReply } from 'fastify';
import Negotiator from 'negotiator';
import { varyBy } from './media';

const MIN_BYTES = 1024;
const COMPRESSIBLE = /^(?:text\/(?!event-stream)|[^;]*(?:json|javascript|xml)\b)/;

// These settings favour speed and low memory. Flushing sends each piece of a stream as soon as it is written.
const FAST = { level: 2, flush: zlib.constants.Z_SYNC_FLUSH };
const FAST_BROTLI = {
  params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 2, [zlib.constants.BROTLI_PARAM_LGWIN]: 17 },
  flush: zlib.constants.BROTLI_OPERATION_FLUSH,
};

type Whole = (body: string | Buffer, done: zlib.CompressCallback) => void;

const ENCODERS: Record<string, [whole: Whole, stream: () => Transform]> = {
  gzip: [(body, done) => zlib.gzip(body, FAST, done), () => zlib.createGzip(FAST)],
  br: [
    (body, done) => zlib.brotliCompress(body, FAST_BROTLI, done),
    () => zlib.createBrotliCompress(FAST_BROTLI),
  ],
  deflate: [(body, done) => zlib.deflate(body, FAST, done), () => zlib.createDeflate(FAST)],
};
const OFFERED = [...Object.keys(ENCODERS), 'identity'];

/** Compresses responses. The `ETag` is left unchanged, so that it works in `If-Match` with any encoding. */
export function useCompression(fastify: FastifyInstance): void {
  fastify.addHook('onSend', (request, reply, body, done) => {
    if (!request.headers['accept-encoding'] || !isWorthCompressing(reply, body)) return done();
    const encoding = new Negotiator(request).encoding(OFFERED) ?? '';
    const [compressWhole, createStream] = ENCODERS[encoding] ?? [];
    if (!compressWhole || !createStream) return done();
    varyBy(reply, 'Accept-Encoding');
    if (reply.statusCode === 304) return done();
    reply.header('content-encoding', encoding).removeHeader('content-length');
    // A failure of the source ends the compressor too, and Fastify then cuts the connection.
    if (body instanceof Readable)
      return done(
        null,
        pipeline(body, createStream(), () => undefined),
      );
    compressWhole(body, done);
  });
}

function isWorthCompressing(reply: FastifyReply, body: unknown): body is string | Buffer | Readable {
  const isWhole = typeof body === 'string' || Buffer.isBuffer(body);
  if (!isWhole && !(body instanceof Readable)) return false;
  const size = isWhole ? Buffer.byteLength(body) : Number(reply.getHeader('content-length') ?? Infinity);
  return (
    size > MIN_BYTES &&
    COMPRESSIBLE.test(String(reply.getHeader('content-type'))) &&
    !reply.hasHeader('content-encoding') &&
    !reply.hasHeader('content-range') &&
    !String(reply.getHeader('cache-control')).includes('no-transform')
  );
}
