import { Readable } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { countLineBreaks } from '../../common/text';
import { UserError } from '../../common/user-error';
import { unguardCell } from '../../events/formats/sheet-cells';
import type { FileContent, ReadContext } from './file-content';
import { MAX_RECORD_LENGTH, numberedLines } from './lines';
import { Columns, MISSING_COLUMNS } from './records/columns';
import { type FileRecord, recordsToRows } from './records/records-to-rows';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_SEARCH_RECORDS = 50;
const PIECE_BYTES = 32_768;
/** The most that a spreadsheet has. */
const MAX_LINES = 1_048_576;
const LENIENT: Options = {
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
  record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
  max_record_size: MAX_RECORD_LENGTH,
};

interface Header {
  delimiter: string;
  /** Among the records. */
  index: number;
  names: string[];
}

export async function readCsv(text: string, context: ReadContext): Promise<FileContent> {
  await refuseOversized(text, context);
  const header = findHeader(text);
  const columns = new Columns(header.names);
  const records: FileRecord[] = [];
  let index = 0;
  let line = 1;
  const parser = parse({
    ...LENIENT,
    delimiter: header.delimiter,
    raw: true,
    on_record: (parsed) => {
      const { record: cells, raw } = parsed as unknown as { record: string[]; raw: string };
      if (index++ > header.index && isEvent(cells, header.names)) {
        context.count(1);
        const values = cells.map((cell) =>
          unguardCell(columns.isOwnExport ? cell : cell.replace(/\r+\n?/g, '\n').trim()),
        );
        records.push({ line, columns, values, problem: shapeProblem(cells, raw, header) });
      }
      line += 1 + countLineBreaks(cells.join(','));
      return null;
    },
  });
  try {
    await Readable.from(pieces(Buffer.from(text), context))
      .pipe(parser)
      .toArray();
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UserError(
      `has a stray or unclosed quote in the row at line ${line}; a quote inside a quoted cell is doubled`,
    );
  }
  return { rows: await recordsToRows(records, context) };
}

async function refuseOversized(text: string, context: ReadContext): Promise<void> {
  for (const [line, number] of numberedLines(text)) {
    if (line.length > MAX_RECORD_LENGTH)
      throw new UserError(`has over a million characters in line ${number}`);
    if (number > MAX_LINES)
      throw new UserError('has over a million lines, and the limit is 200,000 events a call; split it');
    if (number % 1000 === 0) await context.pace();
  }
}

async function* pieces(bytes: Buffer, context: ReadContext): AsyncGenerator<Buffer> {
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    yield bytes.subarray(start, start + PIECE_BYTES);
    await context.pace();
  }
}

/** The separator is the one that gives a header, and what stands above that is a title or Excel's `sep=`. */
function findHeader(text: string): Header {
  const options = { ...LENIENT, to: HEADER_SEARCH_RECORDS, skip_records_with_error: true };
  const headers = DELIMITERS.flatMap((delimiter) => {
    const records = parseAtOnce(text.slice(0, PIECE_BYTES), { ...options, delimiter });
    const index = records.findIndex((names) => new Columns(names).hasTitleAndDate);
    return index < 0 ? [] : [{ delimiter, index, names: records[index] ?? [] }];
  });
  const [first] = headers.sort((a, b) => a.index - b.index);
  if (!first) throw new UserError(`has no header row with ${MISSING_COLUMNS}`);
  return first;
}

/** Not an empty row, nor the header again, as where two files were joined. */
function isEvent(cells: string[], names: string[]): boolean {
  return (
    cells.some((cell) => cell.trim() !== '') &&
    !names.every((name, index) => cells[index]?.trim() === name.trim())
  );
}

function shapeProblem(cells: string[], raw: string, { names, delimiter }: Header): string | undefined {
  if (cells.slice(names.length).some((cell) => cell !== '')) {
    return `the row has more cells than the header; put quotes around a cell that holds ${JSON.stringify(delimiter)}`;
  }
  // The lenient parser hands back a cell whose quote was never closed, with the rows that it swallowed.
  const hasSwallowed = (cell: string): boolean =>
    /^".*[\r\n]/s.test(cell) && !raw.includes(`"${cell.replaceAll('"', '""')}"`);
  return cells.some(hasSwallowed)
    ? 'a quote in the row is not closed, so the next lines ran into it'
    : undefined;
}
