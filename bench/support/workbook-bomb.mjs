import { unzipSync, Zip, ZipDeflate } from 'fflate';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, crc32, deflateRawSync } from 'node:zlib';

const SAMPLE = join(import.meta.dirname, '../../test/files/samples/1904.xlsx');
const PARTS = { ...unzipSync(readFileSync(SAMPLE)), 'xl/media/image1.png': new Uint8Array() };

export const WORKBOOK_PARTS = Object.keys(PARTS);

/** A workbook of about 500 KB, in which one part is followed by 500 MB of spaces. */
export function workbookBomb(paddedPart) {
  const pieces = [];
  const zip = new Zip((_error, piece) => pieces.push(piece));
  for (const [filename, content] of Object.entries(PARTS)) {
    const file = filename === paddedPart ? padded(filename, content) : new ZipDeflate(filename);
    zip.add(file);
    if (file.packed) file.ondata(null, file.packed, true);
    else file.push(content, true);
  }
  zip.end();
  return Buffer.concat(pieces);
}

/** Deflate blocks can be joined, so one packed stretch of spaces is repeated. */
function padded(filename, content) {
  const pack = (bytes) => deflateRawSync(bytes, { level: 9, finishFlush: constants.Z_FULL_FLUSH });
  const stretches = Array(50).fill(Buffer.alloc(10_000_000, ' '));
  return {
    filename,
    compression: 8,
    size: content.length + 500_000_000,
    crc: stretches.reduce((sum, stretch) => crc32(stretch, sum), crc32(content)),
    packed: Buffer.concat([pack(content), ...Array(50).fill(pack(stretches[0])), deflateRawSync('')]),
  };
}
