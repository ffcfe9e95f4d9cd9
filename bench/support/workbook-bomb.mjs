import { strToU8, Zip, ZipDeflate } from 'fflate';
import { constants, crc32, deflateRawSync } from 'node:zlib';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const cell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
const PARTS = {
  'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><sheets><sheet name="Events" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="rId1" Type="${RELATIONS}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
  'xl/styles.xml': '<styleSheet></styleSheet>',
  'xl/sharedStrings.xml': '<sst></sst>',
  'xl/worksheets/sheet1.xml': `<worksheet><sheetData><row>${cell('title')}${cell('date')}</row><row>${cell('A harmless looking event')}${cell('2031-03-04')}</row></sheetData></worksheet>`,
  'xl/media/image1.png': '',
};

export const WORKBOOK_PARTS = Object.keys(PARTS);

/** A workbook of about 500 KB, in which one part is followed by 500 MB of spaces. */
export function workbookBomb(paddedPart) {
  const pieces = [];
  const zip = new Zip((_error, piece) => pieces.push(piece));
  for (const [filename, xml] of Object.entries(PARTS)) {
    const file = filename === paddedPart ? padded(filename, xml) : new ZipDeflate(filename);
    zip.add(file);
    if (file.packed) file.ondata(null, file.packed, true);
    else file.push(strToU8(xml), true);
  }
  zip.end();
  return Buffer.concat(pieces);
}

/** Deflate blocks can be joined, so one packed stretch of spaces is repeated. */
function padded(filename, xml) {
  const pack = (bytes) => deflateRawSync(bytes, { level: 9, finishFlush: constants.Z_FULL_FLUSH });
  const stretches = Array(50).fill(Buffer.alloc(10_000_000, ' '));
  return {
    filename,
    compression: 8,
    size: xml.length + 500_000_000,
    crc: stretches.reduce((sum, stretch) => crc32(stretch, sum), crc32(xml)),
    packed: Buffer.concat([pack(xml), ...Array(50).fill(pack(stretches[0])), deflateRawSync('')]),
  };
}
