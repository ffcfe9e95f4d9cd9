import type { Range, WorkSheet } from '@e965/xlsx';
import { groupBy } from '../../../common/collections';
import type { ReadContext } from '../file-content';
import type { FileRecord } from '../records/records-to-rows';
import { linkOf, withHyperlinkText } from './cell-links';
import type { Cell, CellReader } from './cell-reader';
import { findHeader, type Header, HEADER_SEARCH_ROWS, SheetRecords } from './sheet-records';

/** One sheet of a workbook. Rows and columns are counted from 0. */
export class Worksheet {
  /** The texts of the first rows, among which the header must be. */
  readonly top: string[][];
  readonly header?: Header;
  /** Sparse: a row or a cell that the file does not mention is a hole. */
  private readonly cells: Cell[][];

  constructor(
    readonly name: string,
    private readonly sheet: WorkSheet,
    private readonly reader: CellReader,
    private readonly context: ReadContext,
  ) {
    this.cells = sheet['!data'] ?? [];
    this.top = Array.from(this.cells.slice(0, HEADER_SEARCH_ROWS), (row: Cell[] = []) =>
      Array.from(row, (cell) => reader.text(cell)),
    );
    this.header = findHeader(this.top, context);
  }

  get hasEvents(): boolean {
    for (const [, index] of this.filledRows()) if (!this.isHidden(index)) return true;
    return false;
  }

  get hiddenRowCount(): number {
    let count = 0;
    if (!this.sheet['!rows']?.some((row) => row?.hidden)) return count;
    for (const [, index] of this.filledRows()) if (this.isHidden(index)) count++;
    return count;
  }

  /** Reads the visible rows under the header. `label` names the sheet in the report. */
  records(label?: string): FileRecord[] {
    const { header, cells, reader } = this;
    if (!header) return [];
    const gathered = new SheetRecords(header, this.context);
    const linkColumn = header.columns.indexOf('url') ?? header.columns.indexOf('title') ?? 0;
    const withMerged = createMergeFiller(this.sheet['!merges'] ?? [], cells);
    for (const [own, index] of this.filledRows()) {
      if (this.isHidden(index)) continue;
      const row = withMerged(own, index);
      const texts = Array.from(row, (cell) => this.textOf(cell));
      const record = gathered.add(texts, index + 1);
      if (!record) continue;
      const link = linkOf(row[linkColumn], cells);
      if (link ?? label) Object.assign(record, { link, sheet: label });
      if (link ?? (reader.missed1904 || row !== own || texts.some((text) => text.endsWith(' 00:00'))))
        record.formerValues = gathered.valuesOf(Array.from(own, (cell) => reader.formerText(cell)));
    }
    return gathered.records;
  }

  private textOf(cell: Cell): string {
    return this.reader.text(withHyperlinkText(cell, this.cells));
  }

  private isHidden(index: number): boolean {
    return this.sheet['!rows']?.[index]?.hidden === true;
  }

  /** The rows under the header that have a value of their own, in order. */
  private *filledRows(): Generator<[row: Cell[], index: number]> {
    if (!this.header) return;
    // Going by the keys skips the holes, of which there may be millions.
    for (const index of Object.keys(this.cells).map(Number)) {
      const row = this.cells[index];
      if (row && index > this.header.index && row.some((cell) => this.textOf(cell).trim()))
        yield [row, index];
    }
  }
}

/**
 * Makes a function that gives a row the merged cells which reach into it from above. Call it for rows in order.
 * A value goes down its own column only: a heading that spans the table is not also a date and a place.
 */
function createMergeFiller(merges: Range[], cells: Cell[][]): (row: Cell[], index: number) => Cell[] {
  const lastFirst = merges.filter(({ s, e }) => e.r > s.r).sort((a, b) => b.s.r - a.s.r);
  const byColumn = [...groupBy(lastFirst, ({ s }) => s.c)];
  return (row, index) => {
    let filled = row;
    for (const [column, ranges] of byColumn) {
      while ((ranges.at(-1)?.e.r ?? index) < index) ranges.pop();
      const firstRow = ranges.at(-1)?.s.r ?? index;
      if (firstRow >= index) continue;
      if (filled === row) filled = [...row];
      filled[column] = cells[firstRow]?.[column];
    }
    return filled;
  };
}
