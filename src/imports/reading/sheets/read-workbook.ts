import { unzipSync } from 'fflate';
import readSheets from 'read-excel-file/universal';
import { UserError } from '../../../common/user-error';
import { formatClock } from '../../../events/time/event-date';
import type { FileContent, ReadContext } from '../file-content';
import { recordsToRows } from '../records/records-to-rows';
import { findHeader, HEADER_SEARCH_ROWS, noHeader, SheetRecords } from './sheet-records';

/** Before this, a date cell holds a time of day alone. Excel counts days from 1900, or from 1904. */
const FIRST_REAL_DAY = Date.UTC(1904, 0, 3);

/** Reads the first sheet of an `.xlsx` file that has events. */
export async function readWorkbook(bytes: Buffer, context: ReadContext): Promise<FileContent> {
  const sheets = (await sheetsOf(bytes, context)).map(({ sheet: name, data }) => {
    const top = data.slice(0, HEADER_SEARCH_ROWS).map((row) => row.map(cellText));
    return { name, data, top, header: findHeader(top, context) };
  });
  const withHeader = sheets.filter(({ header }) => header);
  const [chosen = withHeader[0], ...others] = withHeader.filter(
    ({ data, header }) => header && data.length > header.index + 1,
  );
  if (!chosen?.header)
    throw noHeader(
      sheets.map(({ top }) => top),
      context,
    );
  for (const { name } of others)
    context.warn(`ignored the sheet ${name.slice(0, 80)}; only the first with events is read`);

  const sheet = new SheetRecords(chosen.header, context);
  for (const [index, row] of chosen.data.entries())
    if (index > chosen.header.index) sheet.add(row.map(cellText), index + 1);
  return { rows: recordsToRows(sheet.records, context) };
}

async function sheetsOf(
  bytes: Buffer,
  context: ReadContext,
): Promise<{ sheet: string; data: unknown[][] }[]> {
  try {
    refuseOversized(bytes, context.maxUnpackedBytes);
    return await readSheets(new Blob([new Uint8Array(bytes)]), { trim: false });
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      'is a damaged Excel workbook (.xlsx), or another ZIP archive; open it and save it as "CSV UTF-8", or unpack the .ics files in it',
    );
  }
}

/** Goes by the sizes that the archive states, since no part is unpacked beyond its own. */
function refuseOversized(bytes: Buffer, maxBytes: number): void {
  let total = 0;
  unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      if (/\.(?:xml|rels)$/.test(name) && (total += Math.max(size, originalSize)) > maxBytes)
        throw new UserError(
          `unpacks to over ${Math.round(maxBytes / 2 ** 20)} MiB, the limit for its size; save it as "CSV UTF-8"`,
        );
      return false;
    },
  });
}

/** A date has no zone in a workbook, and comes with its clock in UTC. */
function cellText(value: unknown): string {
  if (!(value instanceof Date))
    return value === null || value === undefined ? '' : `${value as string | number | boolean}`;
  // A fraction of a day is not exact, so 18:00 may come as 17:59:59.999.
  const clock = Math.round(value.getTime() / 1000) * 1000;
  if (Number.isNaN(new Date(clock).getTime())) return '#VALUE!';
  const [day = '', time = ''] = formatClock(clock).replace(/:00$/, '').split('T');
  if (clock < FIRST_REAL_DAY) return time;
  return time === '00:00' ? day : `${day} ${time}`;
}
