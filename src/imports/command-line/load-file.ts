import { open } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { fileProblem, UserError } from '../../common/user-error';
import { MEBIBYTE } from '../../http/media';
import { sendRequest } from '../../outbound/send-request';
import type { ImportFile } from '../checking/check-files';
import { charsetOf, FETCH_LIMITS, fetchableAddress } from '../reading/fetched-file';
import { SQLITE_SIGNATURE } from '../reading/read-file';

const MAX_FILE_MEBIBYTES = 200;

/** Takes a path or a URL. A URL may hold a secret, so only its host is used as the file's name. */
export async function loadFile(given: string): Promise<ImportFile> {
  const url = /^\w+:\/\//.test(given) ? fetchableAddress(given) : undefined;
  const name = url?.host ?? given;
  try {
    return await (url ? download(url) : fromDisk(given));
  } catch (error) {
    if (!(error instanceof UserError)) throw new UserError(`${name} cannot be read: ${fileProblem(error)}`);
    const problem = url ? `cannot be fetched: ${error.message}` : error.message;
    throw new UserError(problem.startsWith(`${name} `) ? problem : `${name} ${problem}`);
  }
}

async function download(url: URL): Promise<ImportFile> {
  const request = { url: url.href, ...FETCH_LIMITS, maxBytes: MAX_FILE_MEBIBYTES * MEBIBYTE };
  // The URL comes from the operator, so any host is allowed.
  const response = await sendRequest(request, () => true);
  if (response.status !== 200) throw new UserError(`the server answered ${response.status}`);
  const type = extname(url.pathname).toLowerCase();
  return { name: url.host, origin: url.origin, bytes: response.body, type, charset: charsetOf(response) };
}

async function fromDisk(path: string): Promise<ImportFile> {
  const bytes = await readUnlessDatabase(path);
  if (bytes) return { name: path, label: basename(path), bytes, type: extname(path).toLowerCase() };
  const { readAspNetDatabase } = await import('../reading/aspnet');
  const warnings: string[] = [];
  return {
    name: path,
    warnings,
    content: await readAspNetDatabase(path, (warning) => warnings.push(warning)),
  };
}

async function readUnlessDatabase(path: string): Promise<Buffer | undefined> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) return await readPipe(file.createReadStream({ autoClose: false }));
    const { buffer: start } = await file.read({ buffer: Buffer.alloc(SQLITE_SIGNATURE.length), position: 0 });
    if (start.toString('latin1') === SQLITE_SIGNATURE) return undefined;
    refuseOversized(stats.size);
    return await file.readFile();
  } finally {
    await file.close();
  }
}

async function readPipe(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of stream) {
    refuseOversized((size += piece.length));
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

function refuseOversized(bytes: number): void {
  if (bytes > MAX_FILE_MEBIBYTES * MEBIBYTE)
    throw new UserError(`is over ${MAX_FILE_MEBIBYTES} MiB; split it`);
}
