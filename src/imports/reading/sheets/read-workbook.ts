import { type ParsingOptions, read, type WorkBook } from '@e965/xlsx';
import { plural } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import type { FileContent, ReadContext } from '../file-content';
import { type FileRecord, recordsToRows } from '../records/records-to-rows';
import { CellReader } from './cell-reader';
import { noHeader } from './sheet-records';
import { unpackWorkbook } from './workbook-archive';
import { Worksheet } from './worksheet';

const ALL_SHEETS = '*';
const MAX_NAMES_SHOWN = 20;
const PARSING: ParsingOptions = {
  dense: true,
  // Dates stay numbers, because the option cellDates fails on a number format that SheetJS does not know.
  cellNF: true,
  // SheetJS reads which rows are hidden only together with the styles.
  cellStyles: true,
  cellHTML: false,
  cellText: false,
};

const quoted = (name: string): string => JSON.stringify(name.slice(0, 80));

/** Reads the sheets of an `.xlsx` file that the caller names, or else the first visible one with events. */
export function readWorkbook(bytes: Buffer, context: ReadContext): FileContent {
  // The library's objects are large, and can be freed once they are records.
  return { rows: recordsToRows(recordsOf(bytes, context), context) };
}

function recordsOf(bytes: Buffer, context: ReadContext): FileRecord[] {
  const { book, missed1904 } = open(bytes, context.maxUnpackedBytes);
  const reader = new CellReader(book, missed1904);
  const hidden = book.SheetNames.filter((_name, index) => book.Workbook?.Sheets?.[index]?.Hidden);
  const visible = book.SheetNames.flatMap((name) => {
    if (hidden.includes(name)) return [];
    const sheet = book.Sheets[name];
    // SheetJS leaves out a sheet that it cannot parse.
    if (!sheet) throw damaged();
    return sheet['!type'] === 'chart' ? [] : new Worksheet(name, sheet, reader, context);
  });
  const chosen = choose(visible, hidden, context);
  const hiddenRows = chosen.reduce((sum, sheet) => sum + sheet.hiddenRowCount, 0);
  if (hidden.length > 0) context.warn(`passed over ${plural(hidden.length, 'hidden sheet')}`);
  if (hiddenRows > 0)
    context.warn(`passed over ${plural(hiddenRows, 'hidden row')}; a filter hides rows too`);
  return chosen.flatMap((sheet) => sheet.records(chosen.length > 1 ? sheet.name : undefined));
}

function open(bytes: Buffer, maxUnpackedBytes: number): { book: WorkBook; missed1904: boolean } {
  try {
    const { zip, workbookXml } = unpackWorkbook(bytes, maxUnpackedBytes);
    // The former reading recognised the calendar of 1904 only as date1904="1". LibreOffice writes "true".
    return { book: read(zip, { ...PARSING }), missed1904: /date1904=["']true/.test(workbookXml) };
  } catch (error) {
    throw error instanceof UserError ? error : damaged();
  }
}

function damaged(): UserError {
  return new UserError(
    'is a damaged Excel workbook (.xlsx), or another ZIP archive; open it and save it as "CSV UTF-8", or unpack the .ics files in it',
  );
}

function choose(visible: Worksheet[], hidden: string[], context: ReadContext): Worksheet[] {
  const { sheets: wanted = [] } = context;
  const named = wanted.flatMap((name) =>
    name === ALL_SHEETS ? [] : findSheet(name, visible, hidden, context),
  );
  const withHeader = visible.filter(({ header }) => header);
  if (withHeader.length === 0) {
    const tops = visible.map(({ top }) => top);
    const remark = hidden.length > 0 ? `. Passed over: ${plural(hidden.length, 'hidden sheet')}` : '';
    throw new UserError(noHeader(tops, context).message + remark);
  }
  if (wanted.includes(ALL_SHEETS)) {
    for (const { name } of visible.filter(({ header, top }) => !header && top.flat().some(Boolean)))
      context.warn(`ignored the sheet ${quoted(name)}, which has no header row with a title and a date`);
    return withHeader;
  }
  if (named.length > 0) return withHeader.filter((sheet) => named.includes(sheet));

  const [first, ...others] = withHeader.filter(({ hasEvents }) => hasEvents);
  for (const { name } of others)
    context.warn(
      `ignored the sheet ${name.slice(0, 80)}; only the first with events is read, unless you name sheets with --sheet ${quoted(name)}, or all with --sheet '*' (over HTTP: sheet=)`,
    );
  return first ? [first] : withHeader;
}

/** Excel does not tell the names of sheets apart by case. */
function findSheet(wanted: string, visible: Worksheet[], hidden: string[], context: ReadContext): Worksheet {
  const isWanted = (name: string): boolean => name.trim().toLowerCase() === wanted.trim().toLowerCase();
  const sheet = visible.find(({ name }) => name === wanted) ?? visible.find(({ name }) => isWanted(name));
  if (sheet?.header) return sheet;
  if (sheet)
    throw new UserError(`has a sheet ${quoted(wanted)} that ${noHeader([sheet.top], context).message}`);
  if (hidden.some(isWanted))
    throw new UserError(
      `hides the sheet ${quoted(wanted)}, and hidden sheets are never published; unhide it`,
    );
  const names = visible.slice(0, MAX_NAMES_SHOWN).map(({ name }) => quoted(name));
  throw new UserError(`has no sheet ${quoted(wanted)}; its sheets are ${names.join(', ')}`);
}
