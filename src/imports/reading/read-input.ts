import { open } from 'node:fs/promises';
import { fileProblem, UserError } from '../../common/user-error';
import type { Upload } from '../../http/body/body-parser';
import { MEBIBYTE } from '../../http/media';
import type { FileContent, ReadContext } from './file-content';
import { readAspNetDatabase } from './aspnet';
import { readFile, SQLITE_SIGNATURE } from './read-file';

const MAX_FILE_MEBIBYTES = 200;

/** An upload, or the path of a file. */
export type ImportInput = Upload | string;

export async function readInput(input: ImportInput, context: ReadContext): Promise<FileContent> {
  if (typeof input !== 'string') return readFile(input.bytes, input, context);
  const bytes = await readUnlessDatabase(input).catch((error: unknown) => {
    throw error instanceof UserError ? error : new UserError(`cannot be read: ${fileProblem(error)}`);
  });
  return bytes ? readFile(bytes, {}, context) : readAspNetDatabase(input, context);
}

/** Streamed, so that a pipe works too, and so that a huge file is never held. */
async function readUnlessDatabase(path: string): Promise<Buffer | undefined> {
  const file = await open(path);
  try {
    const { size: statedSize } = await file.stat();
    const pieces: Buffer[] = [];
    let size = 0;
    for await (const piece of file.createReadStream({
      highWaterMark: MEBIBYTE,
      autoClose: false,
    }) as AsyncIterable<Buffer>) {
      if (size === 0 && piece.toString('latin1', 0, SQLITE_SIGNATURE.length) === SQLITE_SIGNATURE)
        return undefined;
      size += piece.length;
      if (Math.max(size, statedSize) > MAX_FILE_MEBIBYTES * MEBIBYTE)
        throw new UserError(`is over ${MAX_FILE_MEBIBYTES} MiB; split it`);
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  } finally {
    await file.close();
  }
}
