import type { IncomingMessage } from 'node:http';
import { pipeline, type Transform } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createBrotliDecompress, createInflateRaw, createUnzip } from 'node:zlib';
import { MEBIBYTE } from '../http/media';
import { OutboundError } from './outbound.error';

const GZIP_FIRST_BYTE = 0x1f;

/** Reads and decompresses a response's body, and throws if that is over `maxBytes`. With 0 it reads nothing. */
export async function readAnswer(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  try {
    if (maxBytes === 0 || [204, 304].includes(response.statusCode ?? 0)) {
      // Draining a body that has already arrived lets the connection be reused.
      if (response.complete) await finished(response.resume());
      return Buffer.alloc(0);
    }
    for await (const piece of decompressed(response)) {
      if ((size += piece.length) > maxBytes) {
        const limit = maxBytes < MEBIBYTE ? `${maxBytes} bytes` : `${maxBytes / MEBIBYTE} MiB`;
        throw new OutboundError(`the answer is over ${limit}`);
      }
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  } finally {
    response.destroy();
  }
}

async function* decompressed(response: IncomingMessage): AsyncGenerator<Buffer> {
  const pieces = response[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
  const first = await pieces.next();
  if (first.done) return;
  const decompressor = decompressorFor(response.headers['content-encoding'], first.value.readUInt8());
  if (decompressor) decompressor.write(first.value);
  else yield first.value;
  // The pipeline passes a failure of either stream on to whoever reads the decompressor.
  yield* decompressor ? pipeline(pieces, decompressor, () => undefined) : pieces;
}

function decompressorFor(encoding: string | undefined, firstByte: number): Transform | undefined {
  switch (encoding?.toLowerCase()) {
    case 'gzip':
    case 'x-gzip':
      return createUnzip();
    case 'deflate':
      // Some servers leave out the zlib header, whose first byte has 8 in its low half (RFC 1950).
      return firstByte % 16 === 8 || firstByte === GZIP_FIRST_BYTE ? createUnzip() : createInflateRaw();
    case 'br':
      return createBrotliDecompress();
    default:
      return undefined;
  }
}
