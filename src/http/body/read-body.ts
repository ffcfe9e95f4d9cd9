import type { Readable } from 'node:stream';
import { BadRequestException, PayloadTooLargeException } from '@nestjs/common';
import { MEBIBYTE } from '../media';

/** Past the limit the rest is thrown away, so that a client that is still sending can read its 413. */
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
