import { type CellObject, utils } from '@e965/xlsx';
import { DAY_MS, formatClock } from '../../../events/time/event-date';

export type Cell = CellObject | undefined;

/** A date cell before this holds only a time of day. Excel counts days from 1900, or from 1904. */
const FIRST_REAL_DAY = Date.UTC(1904, 0, 3);
/** The distance between the calendars of 1900 and 1904. */
const CALENDAR_GAP_MS = 1462 * DAY_MS;
/** The parts of a number format that are not codes: quoted text, escaped characters, colours and locales. */
const FORMAT_LITERAL = /"[^"]*"|\\.|\[[^[\]]*\]/g;
const WEB_LINK = /^https?:\/\//i;
const HYPERLINK_CALL = /^\s*HYPERLINK\(/i;
/** A text in quotes or a reference to a cell, and the character that follows it. */
const FORMULA_TERM = /\s*(?:"((?:[^"]|"")*)"|\$?([A-Z]{1,3})\$?(\d{1,7}))\s*([&,;)])/y;

/** Returns a cell's value as it would stand in a CSV file. */
export function cellText(cell: Cell): string {
  if (cell?.t === 'e') return utils.format_cell(cell) || '#VALUE!';
  if (cell?.v instanceof Date) return dateText(cell.v.getTime(), showsTime(cell));
  return String(cell?.v ?? '');
}

/** Earlier releases took every midnight for a whole day, and could miss that a workbook counts from 1904. */
export function formerCellText(cell: Cell, missed1904: boolean): string {
  if (!(cell?.v instanceof Date)) return cellText(cell);
  return dateText(cell.v.getTime() - (missed1904 ? CALENDAR_GAP_MS : 0), false);
}

function showsTime({ z: format = '' }: CellObject): boolean {
  return /h/i.test(String(format).replace(FORMAT_LITERAL, ''));
}

/** A date has no zone in a workbook. SheetJS gives its clock time as if it were UTC. */
function dateText(time: number, keepsMidnight: boolean): string {
  // A fraction of a day is not exact, so 18:00 may come as 17:59:59.999.
  const clock = Math.round(time / 1000) * 1000;
  if (Number.isNaN(new Date(clock).getTime())) return '#VALUE!';
  const [day = '', timeOfDay = ''] = formatClock(clock).replace(/:00$/, '').split('T');
  if (clock < FIRST_REAL_DAY) return timeOfDay;
  return timeOfDay === '00:00' && !keepsMidnight ? day : `${day} ${timeOfDay}`;
}

/** Returns the web address that a click on the cell opens. `cells` are those of its sheet. */
export function linkOf(cell: Cell, cells: Cell[][]): string | undefined {
  const target = (cell?.l?.Target ?? hyperlinkArguments(cell, cells)[0])?.trim();
  return target && WEB_LINK.test(target) ? target : undefined;
}

/** Programs that write a workbook often store a formula without its result. This gives HYPERLINK() its result. */
export function withHyperlinkText(cell: Cell, cells: Cell[][]): Cell {
  if (!cell?.f || cell.v) return cell;
  const text = hyperlinkArguments(cell, cells).at(-1);
  return text === undefined ? cell : { ...cell, t: 's', v: text };
}

/** Works out the arguments of HYPERLINK(), as far as they are texts and cells that are joined with `&`. */
function hyperlinkArguments(cell: Cell, cells: Cell[][]): string[] {
  const formula = cell?.f ?? '';
  const call = HYPERLINK_CALL.exec(formula);
  if (!call) return [];
  const values: string[] = [];
  let value = '';
  FORMULA_TERM.lastIndex = call[0].length;
  for (let term = FORMULA_TERM.exec(formula); term; term = FORMULA_TERM.exec(formula)) {
    const [, quoted, column = '', row, next] = term;
    value += quoted?.replaceAll('""', '"') ?? cellText(cells[Number(row) - 1]?.[utils.decode_col(column)]);
    if (next === '&') continue;
    values.push(value);
    value = '';
    if (next === ')') break;
  }
  return values;
}
