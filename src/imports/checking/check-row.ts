import { characterCount, isStorable } from '../../common/text';
import type { EventChanges } from '../../events/editing/event-changes';
import { DATE_FORMS, endProblem, parseEventDate } from '../../events/time/event-date';
import { isTimeZone } from '../../events/time/time-zone';
import type { ImportRow } from '../reading/file-content';
import {
  cutField,
  keptTags,
  MAX_LENGTHS,
  oneLine,
  plainText,
  silent,
  storableText,
  type Warn,
  webAddress,
} from './mend-fields';

export interface RowRules {
  /** The tags to put on every event. */
  tags?: string[];
  /** These two limits apply only if the operator has set them. */
  titleMinLength?: number;
  descriptionMaxLength?: number;
  /** The origin of the address that the file came from. */
  origin?: string;
}

const MAX_OBJECT_LENGTH = 4096;

/** The fields that are checked here. */
const CHECKED = new Set([
  'title',
  'description',
  'date',
  'endDate',
  'timeZone',
  'location',
  'url',
  'tags',
  'status',
]);

/** Returns the row's fields, mended where necessary, or the reason why the row fails. */
export function checkRow(row: ImportRow, rules: RowRules, warn: Warn): EventChanges | string {
  if (row.problem) return row.problem;
  if (row.legacyId !== undefined) return checkLegacy(row.fields, rules.tags ?? []);
  const given = row.fields;
  const title = checkTitle(given.title, rules, warn);
  const timing = checkTiming(given, warn);
  const text = storableText('description', given.description, warn);
  const description = text && !row.isOwn ? plainText(text, warn) : text;
  const problems = [title.problem, descriptionProblem(description, rules), timing.problem].filter(Boolean);
  if (problems.length > 0) return problems.join('. ');

  const fields: EventChanges = { title: title.text, ...timing.fields };
  const location = storableText('location', given.location, warn);
  const address = storableText('URL', given.url, warn);
  const url = address && webAddress(address, rules.origin, warn);
  const tags = keptTags(given.tags, rules.tags ?? [], warn);
  // Outlook writes a single line break when there is no description.
  const hasText = (value?: string): value is string => Boolean(row.isOwn ? value : value?.trim());
  if (hasText(description)) fields.description = cutField('description', description, warn);
  if (hasText(location)) fields.location = cutField('location', location, warn);
  if (url) fields.url = url;
  if (tags.length > 0) fields.tags = tags;
  return fields;
}

/** The fields that identify a private or cancelled row's event. Such a row is never stored itself. */
export function likenessFields({ fields }: ImportRow): EventChanges {
  const location = storableText('location', fields.location, silent);
  const { date, timeZone } = checkTiming({ ...fields, endDate: undefined }, silent).fields ?? {};
  const title = checkTitle(fields.title, {}, silent).text;
  return { title, date, timeZone, location: location && cutField('location', location, silent) };
}

export function uncheckedFields({ fields }: ImportRow): Record<string, unknown> | undefined {
  let unchecked: Record<string, unknown> | undefined;
  for (const name in fields) {
    const value = fields[name];
    if (value === undefined || CHECKED.has(name)) continue;
    // The service checks these on its main thread, so a huge object travels as text, which is cheap to refuse.
    const json = typeof value === 'object' ? JSON.stringify(value) : '';
    (unchecked ??= {})[name] = json.length > MAX_OBJECT_LENGTH ? json : value;
  }
  return unchecked;
}

function checkTitle(
  given: unknown,
  { titleMinLength = 1 }: RowRules,
  warn: Warn,
): { text?: string; problem?: string } {
  if (given !== undefined && typeof given !== 'string') return { problem: 'Title must be a string' };
  const text = oneLine(storableText('title', given, warn) ?? '', warn);
  if (text === '') return { problem: 'Title is required' };
  if (titleMinLength === 1 || characterCount(text) >= titleMinLength)
    return { text: cutField('title', text, warn) };
  return {
    problem: `Title must be between ${titleMinLength} and ${MAX_LENGTHS.title} characters in length; TITLE_MIN_LENGTH sets the minimum`,
  };
}

function descriptionProblem(text = '', { descriptionMaxLength: max }: RowRules): string | undefined {
  return max !== undefined && text.length > max && characterCount(text) > max
    ? `Description must be less than ${max + 1} characters in length; DESCRIPTION_MAX_LENGTH sets the maximum`
    : undefined;
}

function checkTiming(
  given: Record<string, unknown>,
  warn: Warn,
): { fields?: EventChanges; problem?: string } {
  if (given.date === undefined) return { problem: 'Date is required' };
  const [start, end] = [given.date, given.endDate].map((text) =>
    typeof text === 'string' ? parseEventDate(text) : undefined,
  );
  if (!start) return { problem: `Date must be ${DATE_FORMS}` };
  const fields: EventChanges = { date: start.text };
  if (typeof given.timeZone === 'string' && isTimeZone(given.timeZone)) fields.timeZone = given.timeZone;
  else if (given.timeZone !== undefined) warn('left out each time zone that has no IANA name');
  if (end ?? given.endDate === null) fields.endDate = end?.text ?? null;
  else if (given.endDate !== undefined) warn('left out each end that cannot be read');
  const problem = end && endProblem(start, end, fields.timeZone);
  return problem ? { problem: `EndDate ${problem}` } : { fields };
}

/** The ASP.NET service's rows are kept whatever their length, so only what cannot be stored is refused. */
function checkLegacy(
  { title = '', description = '', date }: EventChanges,
  tags: string[],
): EventChanges | string {
  const standard = parseEventDate(String(date))?.text;
  if (!standard) return `Date must be ${DATE_FORMS}`;
  if (!isStorable(title + description)) return 'Title and Description must not contain NUL';
  return { title, description, date: standard, tags };
}
