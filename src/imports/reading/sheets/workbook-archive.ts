import { unzipSync, zipSync } from 'fflate';
import { UserError } from '../../../common/user-error';

const XML_PART = /\.(?:xml|rels)$/i;
/** The theme holds only colours and fonts, and SheetJS refuses a workbook whose theme it does not understand. */
const THEME_PART = /^xl\/theme\//i;
const WORKBOOK_PART = 'xl/workbook.xml';

export interface WorkbookArchive {
  /** A ZIP archive of the workbook's XML parts, which are stored without compression. */
  zip: Buffer;
  workbookXml: string;
}

/**
 * SheetJS unpacks every part of an archive, however large. So the parts that it needs are unpacked here,
 * within the limit, and all others, such as pictures, are left out.
 */
export function unpackWorkbook(bytes: Buffer, maxBytes: number): WorkbookArchive {
  let total = 0;
  const parts = unzipSync(bytes, {
    // The stated sizes can be trusted, because fflate keeps no byte beyond them.
    filter({ name, size, originalSize }) {
      if (!XML_PART.test(name) || THEME_PART.test(name)) return false;
      total += Math.max(size, originalSize);
      if (total <= maxBytes) return true;
      throw new UserError(
        `unpacks to over ${Math.round(maxBytes / 2 ** 20)} MiB, the limit for its size; save it as "CSV UTF-8"`,
      );
    },
  });
  const workbook = parts[WORKBOOK_PART];
  if (!workbook) throw new Error(`the archive has no ${WORKBOOK_PART}`);
  const zip = zipSync(parts, { level: 0 });
  return {
    zip: Buffer.from(zip.buffer, zip.byteOffset, zip.length),
    workbookXml: Buffer.from(workbook).toString(),
  };
}
