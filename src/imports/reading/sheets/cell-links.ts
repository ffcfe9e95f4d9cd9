import { utils } from '@e965/xlsx';
import type { Cell } from './cell-reader';

const WEB_LINK = /^https?:\/\//i;
const HYPERLINK_CALL = /^\s*HYPERLINK\(/i;
/** A text in quotes or a reference to a cell, and the character that follows it. */
const FORMULA_TERM = /\s*(?:"((?:[^"]|"")*)"|\$?([A-Z]{1,3})\$?(\d{1,7}))\s*([&,;)])/y;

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
    value +=
      quoted?.replaceAll('""', '"') ?? String(cells[Number(row) - 1]?.[utils.decode_col(column)]?.v ?? '');
    if (next === '&') continue;
    values.push(value);
    value = '';
    if (next === ')') break;
  }
  return values;
}
