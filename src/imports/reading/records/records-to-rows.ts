import { attempt, UserError } from '../../../common/user-error';
import { EVENT_FIELDS } from '../../../events/dto/create-event.dto';
import { splitNames } from '../../../events/formats/sheet-cells';
import type { DateOrder, ImportRow, ReadContext } from '../file-content';
import { ianaNameOf } from '../zone-names';
import type { Columns } from './columns';
import { type DateCells, withEndApart } from './date-cells';
import { FileDates } from './file-dates';

/** A row of a sheet, or an object of a JSON file. */
export interface FileRecord {
  line: number;
  columns: Columns;
  values: unknown[];
  problem?: string;
}

const PLACE_PARTS = ['venue', 'city', 'country'];
const PLACEHOLDER = /^(n\/?a|#n\/a|null|none|nan|\\n|[-–—])$/i;
const MAX_COLUMN_WARNINGS = 50;

export async function recordsToRows(records: FileRecord[], context: ReadContext): Promise<ImportRow[]> {
  const dates = new FileDates(context);
  const ignored = new Set<string>();
  for (const record of records) {
    if (!record.problem) dates.survey(dateCells(record, context), record.line);
    for (const name of ignoredColumns(record)) if (ignored.size < MAX_COLUMN_WARNINGS) ignored.add(name);
    await context.pace();
  }
  for (const name of ignored) context.warn(`ignored the column ${name}`);
  if (ignored.size === MAX_COLUMN_WARNINGS)
    context.warn('ignored any further columns that have no meaning here');

  const order = dates.decideOrder();
  const rows: ImportRow[] = [];
  for (const record of records) {
    rows.push(toRow(record, dates, order, context));
    await context.pace();
  }
  return rows;
}

function ignoredColumns({ columns, values }: FileRecord): string[] {
  return columns.unused.flatMap((index) => {
    const name = columns.names[index]?.trim().slice(0, 80);
    return name || (values[index] ? `number ${index + 1}, which has no name` : []);
  });
}

function toRow(record: FileRecord, dates: FileDates, order: DateOrder, context: ReadContext): ImportRow {
  const fields: Record<string, unknown> = {};
  for (const field of EVENT_FIELDS) fields[field] = record.columns.valueIn(record.values, field);
  const [tags, capacity, timeZone, url, uid] = ['tags', 'capacity', 'timeZone', 'url', 'uid'].map((role) =>
    cell(record, role, context),
  );
  Object.assign(fields, {
    location: location(record, context),
    tags: typeof fields.tags === 'string' ? tagNames(tags ?? '', record) : fields.tags,
    capacity: capacity && wholeNumber(capacity, context),
    timeZone: timeZone && (ianaNameOf(timeZone) ?? timeZone),
    url: record.columns.isOwnExport ? fields.url : url && withScheme(url, context),
  });
  const row = { source: `${context.file}:${record.line}`, fields, uid, problem: record.problem };
  const timing = attempt(() => dates.read(dateCells(record, context), order));
  if (timing instanceof UserError) row.problem ??= timing.message;
  else Object.assign(fields, { date: timing.date, endDate: timing.endDate });
  return row;
}

/** A value that is not free text: trimmed, and empty where a placeholder stands for "none". */
function cell({ columns, values }: FileRecord, role: string, context: ReadContext): string | undefined {
  const value = columns.valueIn(values, role);
  const text = typeof value === 'string' ? value.trim() : (JSON.stringify(value) as string | undefined);
  if (!text) return undefined;
  if (role === 'date' || columns.isOwnExport || !PLACEHOLDER.test(text)) return text;
  context.warn(`took "${text}" in the column ${columns.nameOf(role)} for an empty cell`);
  return undefined;
}

function dateCells(record: FileRecord, context: ReadContext): DateCells {
  const [date, startTime, endDate, endTime, allDay] = [
    'date',
    'startTime',
    'endDate',
    'endTime',
    'allDay',
  ].map((role) => cell(record, role, context));
  return withEndApart({ date, startTime, endDate, endTime, allDay });
}

function location(record: FileRecord, context: ReadContext): unknown {
  const given = record.columns.valueIn(record.values, 'location');
  const whole = typeof given === 'string' && !record.columns.isOwnExport ? given.trim() || undefined : given;
  const parts = PLACE_PARTS.map((role) => record.columns.valueIn(record.values, role)).filter(
    (part) => part !== undefined,
  );
  if (whole !== undefined && parts.length > 0)
    context.warn('ignored the venue, city and country of rows that have a location');
  // A part that is not text is handed on, for the rule to refuse.
  const texts = parts.filter((part) => typeof part === 'string').map((part) => part.trim());
  return (
    whole ?? parts.find((part) => typeof part !== 'string') ?? (texts.filter(Boolean).join(', ') || undefined)
  );
}

/** Also takes `['a', 'b']`, as pandas and JSON write a list into a cell. */
function tagNames(text: string, { columns }: FileRecord): string[] {
  const list = columns.isOwnExport ? undefined : /^\[\s*(["'].*["']|)\s*\]$/.exec(text)?.[1];
  return list === undefined
    ? splitNames(text)
    : splitNames(list).map((name) => name.replace(/^'(.*)'$/, '$1'));
}

function withScheme(url: string, context: ReadContext): string {
  if (!/^www\.\S+$/i.test(url)) return url;
  context.warn('put https:// before addresses that start with www.');
  return `https://${url}`;
}

/** Takes `40`, `40.0` and `1,200`. Anything else is handed on, for the rule to refuse. */
function wholeNumber(text: string, context: ReadContext): unknown {
  const [, grouped, separator] = /^([1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)(?:[.,]00?)?$/.exec(text) ?? [];
  if (separator === '.' || separator === ',')
    context.warn(`took "${separator}" in a capacity for a separator of thousands`);
  if (grouped) return Number(grouped.replace(/\D/g, ''));
  return /^\+?\d+([.,]00?)?$/.test(text) ? parseInt(text, 10) : text;
}
