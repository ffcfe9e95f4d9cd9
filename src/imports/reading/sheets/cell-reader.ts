import { type CellObject, SSF, type WorkBook } from '@e965/xlsx';
import { DAY_MS, formatClock } from '../../../events/time/event-date';

export type Cell = CellObject | undefined;

/** A date cell holds the number of days since one of these. */
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
/** A date cell before this holds only a time of day. */
const FIRST_REAL_DAY = Date.UTC(1904, 0, 3);
/** The parts of a number format that are not codes: quoted text, escaped characters, colours and locales. */
const FORMAT_LITERAL = /"[^"]*"|\\.|\[[^[\]]*\]/g;

type Shown = 'number' | 'day' | 'time';

/** Excel's East Asian editions have built-in formats for dates, for which SheetJS has no format code. */
const isEastAsianDate = ({ numFmtId: id = 0 }): boolean => (id >= 27 && id <= 36) || (id >= 50 && id <= 58);

/** Turns the cells of one workbook into the texts that a CSV file would have. */
export class CellReader {
  private readonly epoch: number;
  private readonly shownByFormat = new Map<CellObject['z'], Shown>();

  /** `missed1904` says that the former reading did not see that this workbook counts from 1904. */
  constructor(
    book: WorkBook & { Styles?: { CellXf?: { numFmtId?: number }[] } },
    readonly missed1904: boolean,
  ) {
    this.epoch = book.Workbook?.WBProps?.date1904 ? EPOCH_1904 : EPOCH_1900;
    this.shownByFormat.set(undefined, book.Styles?.CellXf?.some(isEastAsianDate) ? 'day' : 'number');
  }

  text(cell: Cell): string {
    const shown = this.shownAs(cell);
    if (isBlank(cell, shown)) return '';
    return shown === 'number' ? String(cell?.v ?? '') : dateText(this.epoch, Number(cell?.v), shown);
  }

  /** The cell under the former reading, which took every midnight for a whole day. */
  formerText(cell: Cell): string {
    const shown = this.shownAs(cell);
    if (shown === 'number' || isBlank(cell, shown)) return this.text(cell);
    return dateText(this.missed1904 ? EPOCH_1900 : this.epoch, Number(cell?.v), 'day');
  }

  private shownAs(cell: Cell): Shown {
    if (cell?.t !== 'n') return 'number';
    const shown = this.shownByFormat.get(cell.z) ?? shownBy(String(cell.z));
    this.shownByFormat.set(cell.z, shown);
    return shown;
  }
}

/** An error such as #N/A is no value. SheetJS gives 0 for a formula with no stored result, but 0 is also midnight. */
function isBlank(cell: Cell, shown: Shown): boolean {
  return cell?.t === 'e' || (cell?.f !== undefined && cell.v === 0 && shown !== 'time');
}

function shownBy(format: string): Shown {
  if (!(SSF as { is_date(format: string): boolean }).is_date(format)) return 'number';
  return /h/i.test(format.replace(FORMAT_LITERAL, '')) ? 'time' : 'day';
}

/** A date has no zone in a workbook, so no zone is involved here. */
function dateText(epoch: number, days: number, shown: Shown): string {
  // A fraction of a day is not exact, so 18:00 may come as 17:59:59.999.
  const clock = epoch + Math.round((days * DAY_MS) / 1000) * 1000;
  if (Number.isNaN(new Date(clock).getTime())) return '#VALUE!';
  const [day = '', time = ''] = formatClock(clock).replace(/:00$/, '').split('T');
  if (clock < FIRST_REAL_DAY) return time;
  return time === '00:00' && shown === 'day' ? day : `${day} ${time}`;
}
