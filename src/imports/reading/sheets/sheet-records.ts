import { UserError } from '../../../common/user-error';
import { unguardCell } from '../../../events/formats/sheet-cells';
import type { ReadContext } from '../file-content';
import { Columns, missingColumns } from '../records/columns';
import type { FileRecord } from '../records/records-to-rows';

export const HEADER_SEARCH_ROWS = 50;

export interface Header {
  /** The header's index among the rows. */
  index: number;
  columns: Columns;
}

/** The first row that names a title and a date. */
export function findHeader(rows: string[][], context: ReadContext): Header | undefined {
  for (const [index, names] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
    const columns = new Columns(names, context);
    if (columns.hasTitleAndDate) return { index, columns };
  }
  return undefined;
}

/** Explains that no header was found. The widest of the first rows is assumed to be the intended header. */
export function noHeader(tables: string[][][], context: ReadContext): UserError {
  const candidates = tables.flatMap((rows) =>
    rows
      .slice(0, 5)
      .map((names, index) => ({ names, below: rows[index + 1], width: names.filter(Boolean).length })),
  );
  const [{ names = [], below = [] } = {}] = candidates.sort((a, b) => b.width - a.width);
  return new UserError(`has no header row with ${missingColumns(new Columns(names, context), below)}`);
}

/** Gathers the rows under a header. */
export class SheetRecords {
  readonly records: FileRecord[] = [];

  constructor(
    private readonly header: Header,
    private readonly context: ReadContext,
  ) {}

  /** Returns undefined for a row that holds no event. */
  add(cells: string[], line: number, problem?: string): FileRecord | undefined {
    const { columns } = this.header;
    // The header is repeated where two files were joined.
    const isHeader = columns.names.every((name, index) => (cells[index] ?? '').trim() === name.trim());
    if (isHeader || cells.every((cell) => cell.trim() === '')) return undefined;
    this.context.count(1);
    const record = { line, columns, values: this.valuesOf(cells), problem };
    this.records.push(record);
    return record;
  }

  valuesOf(cells: string[]): string[] {
    const { isOwnExport } = this.header.columns;
    return cells.map((cell) => unguardCell(isOwnExport ? cell : cell.replace(/\r+\n?/g, '\n').trim()));
  }
}
