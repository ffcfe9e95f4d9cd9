import { CsvError, type Options, parse } from 'csv-parse/sync';
import { countLineBreaks } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import type { FileContent, ReadContext } from '../file-content';
import { MAX_RECORD_LENGTH, numberedLines } from '../lines';
import { recordsToRows } from '../records/records-to-rows';
import { LINE_ENDS, splitRegularCsv } from './regular-csv';
import { findHeader, type Header, HEADER_SEARCH_ROWS, noHeader, SheetRecords } from './sheet-records';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_SEARCH_CHARACTERS = 32_768;
/** The most rows that a spreadsheet can have. */
const MAX_LINES = 1_048_576;
export const LENIENT: Options = {
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
  record_delimiter: LINE_ENDS,
  max_record_size: MAX_RECORD_LENGTH,
};

type CsvHeader = Header & { delimiter: string };

export function readCsv(text: string, context: ReadContext): FileContent {
  refuseOversized(text);
  const header = findCsvHeader(text, context);
  const sheet = new SheetRecords(header, context);
  let index = 0;
  let line = 1;
  const add = (cells: string[], raw?: string): void => {
    if (index++ > header.index) sheet.add(cells, line, shapeProblem(cells, raw, header));
    line += cells.reduce((lines, cell) => lines + countLineBreaks(cell), 1);
  };
  const regular = splitRegularCsv(text, header.delimiter)?.reverse();
  if (!regular) parseLeniently(text, header.delimiter, add, () => line);
  // Rows are taken off the list one by one, so that each can be freed.
  for (let cells = regular?.pop(); cells; cells = regular?.pop()) add(cells);
  return { rows: recordsToRows(sheet.records, context) };
}

function parseLeniently(
  text: string,
  delimiter: string,
  add: (cells: string[], raw: string) => void,
  line: () => number,
): void {
  let emptyLines = 0;
  const passEmptyLines = (total: number): void => {
    for (; emptyLines < total; emptyLines++) add([], '');
  };
  // csv-parse creates an error for each row of another length, and capturing the stack traces takes half of its time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    parse(text, {
      ...LENIENT,
      delimiter,
      raw: true,
      skip_empty_lines: true,
      on_record: (parsed, { empty_lines: count }) => {
        passEmptyLines(count);
        const { record, raw } = parsed as unknown as { record: string[]; raw: string };
        add(record, raw);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    passEmptyLines(Number(error.empty_lines));
    throw new UserError(
      `has a stray or unclosed quote in the row at line ${line()}; a quote inside a quoted cell is doubled`,
    );
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function refuseOversized(text: string): void {
  for (const [line, number] of numberedLines(text)) {
    if (line.length > MAX_RECORD_LENGTH)
      throw new UserError(`has over a million characters in line ${number}`);
    if (number > MAX_LINES)
      throw new UserError('has over a million lines, and the limit is 200,000 events a call; split it');
  }
}

/** Picks the separator that yields a header row. Lines above the header are a title or Excel's `sep=`. */
function findCsvHeader(text: string, context: ReadContext): CsvHeader {
  const options = { ...LENIENT, to: HEADER_SEARCH_ROWS, skip_records_with_error: true };
  const tops = DELIMITERS.map((delimiter) => ({
    delimiter,
    rows: parse(text.slice(0, HEADER_SEARCH_CHARACTERS), { ...options, delimiter }),
  }));
  const headers = tops.flatMap(({ delimiter, rows }) => {
    const header = findHeader(rows, context);
    return header ? [{ ...header, delimiter }] : [];
  });
  const [first] = headers.sort((a, b) => a.index - b.index);
  if (!first)
    throw noHeader(
      tops.map(({ rows }) => rows),
      context,
    );
  return first;
}

function shapeProblem(
  cells: string[],
  raw: string | undefined,
  { columns: { names }, delimiter }: CsvHeader,
): string | undefined {
  if (cells.slice(names.length).some((cell) => cell !== '')) {
    return `the row has more cells than the header; put quotes around a cell that holds ${JSON.stringify(delimiter)}`;
  }
  // The lenient parser hands back a cell whose quote was never closed, with the rows that it swallowed.
  const hasSwallowed = (cell: string): boolean =>
    /^".*[\r\n]/s.test(cell) && raw?.includes(`"${cell.replaceAll('"', '""')}"`) === false;
  return cells.some(hasSwallowed)
    ? 'a quote in the row is not closed, so the next lines ran into it'
    : undefined;
}
