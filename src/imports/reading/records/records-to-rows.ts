import { attempt, UserError } from '../../../common/user-error';
import { splitNames } from '../../../events/formats/sheet-cells';
import { isTimeZone } from '../../../events/time/time-zone';
import type { DateOrder, ImportRow, Likeness, ReadContext } from '../file-content';
import { ianaNameOf, offsetInName, regionOf } from '../zone-names';
import { formatOffset } from '../zone-offsets';
import { type Columns, squeeze } from './columns';
import { type DateCells, takeApart } from './date-cells';
import { FileDates, type Span } from './file-dates';
import { readHumanDate } from './human-dates';
import { yesOrNo } from './yes-or-no';

/** A row of a sheet, or an object of a JSON file. */
export interface FileRecord {
  line: number;
  columns: Columns;
  values: unknown[];
  problem?: string;
  /** Set where several sheets of a workbook are read. */
  sheet?: string;
  /** The target of a workbook's link, which is the event's `url`. */
  link?: string;
  /** A workbook's cells under the former reading, where they may differ. */
  formerValues?: unknown[];
}

const PLACE_PARTS = ['venue', 'city', 'country'];
const OTHER_DATES = ['joinFrom', 'joinUntil'];
const PLACEHOLDER = /^(?:n\/?a|#n\/a|null|none|nan|\\n|[-–—])$/i;
/** Also `❌ Cancelled (storm)` and schema.org's `EventCancelled`. */
const CANCELLED =
  /^\W*(?:event ?)?(?:cancell?ed|called off|abgesagt|annul[ée]e?|cancelad[oa]|annullat[oa]|geannuleerd)(?![a-z?])/i;
const SCHEDULED = /^(?:scheduled|confirmed|published|active|)$/i;
const PRIVATE = /^(?:private?|confidential|vertraulich)$/i;
const ENTITY_END =
  /(&(?:amp|lt|gt|quot|apos|nbsp|[a-zA-Z](?:acute|grave|uml|dash|squo|dquo)|#\d{1,7}|#x[\da-fA-F]{1,6}));/g;
const MAX_COLUMN_WARNINGS = 50;

/** Empties `records`, so that each can be freed once it is a row. */
export function recordsToRows(records: FileRecord[], context: ReadContext): ImportRow[] {
  const dates = new FileDates(context);
  const ignored = new Set<string>();
  for (const record of records) {
    if (!record.problem) {
      dates.survey(dateCells(record, context), record.line);
      for (const field of OTHER_DATES) dates.surveyOrder(cell(record, field, context), record.line);
    }
    for (const name of ignoredColumns(record)) if (ignored.size < MAX_COLUMN_WARNINGS) ignored.add(name);
  }
  for (const name of ignored) context.warn(`ignored the column ${name}`);
  if (ignored.size === MAX_COLUMN_WARNINGS)
    context.warn('ignored any further columns that have no meaning here');
  for (const [header, role] of records.length > 0 ? (context.columns ?? []) : []) {
    const isNamed = (name = ''): boolean => squeeze(name) === squeeze(header);
    if (!records.some(({ columns }) => isNamed(columns.nameOf(role))))
      context.warn(`has no column ${header} to take for ${role}`);
  }

  const order = dates.decideOrder();
  const rows: ImportRow[] = [];
  for (let record = records.reverse().pop(); record; record = records.pop()) {
    const row = toRow(record, dates, order, context);
    if (record.formerValues) {
      const former = { line: record.line, columns: record.columns, values: record.formerValues };
      row.formerFields = toRow(former, dates, order, { ...context, warn: () => undefined }).fields;
    }
    rows.push(row);
    context.advance();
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
  const { line, sheet, columns, values, problem } = record;
  const warn = (message: string): void => context.warn(message, line, sheet);
  const word = (role: string): string | undefined => cell(record, role, context);
  const fields: Record<string, unknown> = {};
  for (const field of context.fields.writable) fields[field] = columns.valueIn(values, field);
  const [capacity, cells] = [word('capacity'), dateCells(record, context)];
  fields.location = location(record, context);
  fields.capacity = capacity && wholeNumber(capacity, context);
  if (typeof fields.tags === 'string') fields.tags = tagNames(word('tags') ?? '', record);
  if (!columns.isOwnExport) fields.url = record.link ?? word('url');
  for (const field of OTHER_DATES) {
    const text = word(field);
    fields[field] = text && (readHumanDate(text)[order] ?? text);
  }
  const row: ImportRow = {
    line,
    sheet,
    fields,
    problem,
    uid: word('uid'),
    isOwn: columns.isOwnExport || undefined,
    status: statusOf(word('status'), word('cancelled'), columns, warn),
    // A value that is neither yes nor no counts as private, to be on the safe side.
    isPrivate:
      (yesOrNo(word('private')?.replace(/^public$/i, 'no')) ?? true) ||
      PRIVATE.test(word('visibility') ?? '') ||
      undefined,
  };
  const span = attempt(() => dates.read(cells, order, warn));
  if (span instanceof UserError) return { ...row, problem: problem ?? span.message };
  setTiming(fields, span, cells.timeZone, columns.isOwnExport, warn);
  if (span.formerEnd) row.formerFields = { ...fields, endDate: span.formerEnd };
  if (!row.uid && (columns.former ?? span.literalDate ?? regionOf(word('timeZone') ?? '')))
    row.formerly = formerly({ ...record, columns: columns.former ?? columns }, dates, order, context);
  return row;
}

function statusOf(
  status = '',
  cancelled: string | undefined,
  { isOwnExport }: Columns,
  warn: (message: string) => void,
): ImportRow['status'] {
  if (CANCELLED.test(status) || yesOrNo(cancelled)) return 'cancelled';
  if (!SCHEDULED.test(status)) warn('took each status that is not "cancelled" for "scheduled"');
  return isOwnExport && status === 'scheduled' ? status : undefined;
}

function setTiming(
  fields: Record<string, unknown>,
  { date, endDate }: Span,
  zone: string | undefined,
  isExact: boolean,
  warn: (message: string) => void,
): void {
  const timeZone = zone && (isExact ? zone : ianaNameOf(zone));
  const offset = zone && !timeZone ? offsetInName(zone) : undefined;
  if (zone && !timeZone && offset === undefined)
    warn(
      `ignored the unknown time zone ${JSON.stringify(zone.slice(0, 60))}, and kept the time on the clock`,
    );
  const withOffset = (text?: string): string | undefined =>
    offset !== undefined && /T[\d:.]+$/.test(text ?? '') ? text + formatOffset(offset) : text;
  fields.date = withOffset(date);
  fields.endDate = withOffset(endDate);
  fields.timeZone = timeZone;
}

/** What the former reading stored for a row, so that the event can be found again. */
function formerly(
  record: FileRecord,
  dates: FileDates,
  order: DateOrder,
  context: ReadContext,
): Likeness | undefined {
  const silent = { ...context, warn: () => undefined };
  const [title, place, zone] = [
    cell(record, 'title', silent),
    location(record, silent),
    cell(record, 'timeZone', silent),
  ];
  const span = attempt(() => dates.read(dateCells(record, silent), order, silent.warn));
  if (span instanceof UserError || !title || !span.date) return undefined;
  return {
    title,
    location: typeof place === 'string' ? place : undefined,
    date: span.literalDate ?? span.date,
    endDate: span.endDate,
    timeZone: zone && (isTimeZone(zone) ? zone : ianaNameOf(zone)),
  };
}

/** A value that is not free text: trimmed, and empty where a placeholder stands for "none". */
function cell({ columns, values }: FileRecord, role: string, context: ReadContext): string | undefined {
  const value = columns.valueIn(values, role);
  if (value === undefined) return undefined;
  const text = typeof value === 'string' ? value.trim() : JSON.stringify(value);
  if (!text) return undefined;
  if (role === 'date' || columns.isOwnExport || !PLACEHOLDER.test(text)) return text;
  context.warn(`took "${text}" in the column ${columns.nameOf(role)} for an empty cell`);
  return undefined;
}

function dateCells(record: FileRecord, context: ReadContext): DateCells {
  const word = (role: string): string | undefined => cell(record, role, context);
  return takeApart({
    date: word('date'),
    startTime: word('startTime'),
    endDate: word('endDate'),
    endTime: word('endTime'),
    allDay: word('allDay'),
    timeZone: word('timeZone'),
  });
}

function location(record: FileRecord, context: ReadContext): unknown {
  const given = record.columns.valueIn(record.values, 'location');
  const whole = typeof given === 'string' && !record.columns.isOwnExport ? given.trim() || undefined : given;
  const parts = PLACE_PARTS.map((role) => record.columns.valueIn(record.values, role)).filter(
    (part) => part !== undefined,
  );
  if (whole !== undefined && parts.length > 0)
    context.warn('ignored the venue, city and country of rows that have a location');
  // A part that is not text is passed on, so that validation refuses it.
  const texts = parts.filter((part) => typeof part === 'string').map((part) => part.trim());
  return (
    whole ?? parts.find((part) => typeof part !== 'string') ?? (texts.filter(Boolean).join(', ') || undefined)
  );
}

/** Also takes `['a', 'b']`, as pandas and JSON write a list into a cell. */
function tagNames(text: string, { columns }: FileRecord): string[] {
  const inner =
    !columns.isOwnExport && text.startsWith('[') && text.endsWith(']') ? text.slice(1, -1).trim() : undefined;
  const isList = inner === '' || (inner !== undefined && /^["']/.test(inner) && /["']$/.test(inner));
  if (isList) return splitNames(inner).map((name) => name.replace(/^'(.*)'$/, '$1'));
  // The semicolon that ends an HTML entity separates nothing, so it is hidden while the names are split.
  if (columns.isOwnExport || !text.includes('&')) return splitNames(text);
  return splitNames(text.replace(ENTITY_END, '$1\uFFFF')).map((name) => name.replaceAll('\uFFFF', ';'));
}

/** Takes `40`, `40.0` and `1,200`. Anything else is passed on, so that validation refuses it. */
function wholeNumber(text: string, context: ReadContext): unknown {
  const [, grouped, separator] = /^([1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)(?:[.,]00?)?$/.exec(text) ?? [];
  if (separator === '.' || separator === ',')
    context.warn(`took "${separator}" in a capacity for a separator of thousands`);
  if (grouped) return Number(grouped.replace(/\D/g, ''));
  return /^\+?\d+([.,]00?)?$/.test(text) ? parseInt(text, 10) : text;
}
