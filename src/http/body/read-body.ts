import type { IncomingMessage, ServerResponse } from 'node:http';
import { finished, type Readable } from 'node:stream';
import { BadRequestException, PayloadTooLargeException } from '@nestjs/common';
import { MEBIBYTE } from '../media';

/** Reads a body. Bytes past the limit are discarded, so that a client that is still sending can read its 413. */
export function readBody(
  message: Readable,
  statedLength: string | undefined,
  maxBytes: number,
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const pieces: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      pieces.length = 0;
      message.off('data', collect).resume();
      reject(new PayloadTooLargeException(`the body is over ${maxBytes / MEBIBYTE} MiB; send less`));
    };
    const collect = (piece: Buffer): void => {
      pieces.push(piece);
      if ((size += piece.length) > maxBytes) refuse();
    };
    const fail = (): void => reject(new BadRequestException('the body ended early; send all of it'));
    if (Number(statedLength) > maxBytes) return refuse();
    if (message.destroyed) return fail();
    message
      .on('data', collect)
      .on('end', () => resolve(Buffer.concat(pieces.splice(0))))
      .on('error', fail);
  });
}

/**
 * Discards the body of a request that was answered early, one piece in each turn of the event loop.
 * Node would discard it at full speed or, for `Connection: close`, cut off a client that is still sending.
 */
export function discardIfUnread(request: IncomingMessage, response: ServerResponse): void {
  const { socket } = request;
  const isLast = !response.shouldKeepAlive;
  response.shouldKeepAlive = true;
  // Node does not discard a body once code has begun to read it.
  request.read(0);
  response.once('finish', () => {
    request.on('data', () => {
      request.pause();
      setImmediate(() => request.resume());
    });
    if (isLast) finished(request, () => socket.end());
  });
}
