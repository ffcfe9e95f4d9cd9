import type { ReadOptions } from '../file-content';
import { readHumanDate } from './human-dates';

type Naming = Pick<ReadOptions, 'columns' | 'fields'>;

/** The usual names of each role, the preferred first, without case, spaces or punctuation. */
const NAMES: Record<string, string[]> = {
  title: ['title', 'name', 'subject', 'summary', 'eventtitle', 'eventname'],
  description: ['description'],
  date: ['startdate', 'date', 'start', 'eventdate', 'startdatetime', 'starttime'],
  endDate: ['enddate', 'end', 'enddatetime'],
  timeZone: ['timezone'],
  location: ['location'],
  url: ['url', 'websiteurl', 'link', 'website'],
  tags: ['tags', 'categories', 'tag', 'category'],
  // Beside a column for the date, "Start" holds the time.
  startTime: ['starttime', 'time', 'start'],
  endTime: ['endtime', 'end'],
  allDay: ['alldayevent', 'allday'],
  venue: ['venue'],
  city: ['city'],
  country: ['country'],
  uid: ['uid'],
  status: ['status'],
  cancelled: ['cancelled', 'canceled'],
  private: ['private', 'isprivate', 'confidential'],
  visibility: ['sensitivity', 'visibility'],
};
/** In a form's answers, "Name" is the submitter's. */
const TITLES = [
  'eventtitle',
  'title',
  'eventname',
  'name',
  'eventsubject',
  'subject',
  'eventsummary',
  'summary',
  'event',
];
/** These names are tried after the names in `NAMES`. The former reading (`Columns.former`) does not use them. */
const FURTHER_NAMES: Record<string, string[]> = {
  date: ['datetime', 'dateandtime', 'dates', 'dateofevent', 'startsat', 'startat', 'dtstart'],
  endDate: ['endsat', 'endat', 'dtend'],
};
const MAX_HEADERS_SHOWN = 20;

export const squeeze = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

const allNames = (role: string, usual: string[]): string[] =>
  role === 'title'
    ? TITLES
    : [...usual, ...(FURTHER_NAMES[role] ?? [])].flatMap((name) => [`event${name}`, name]);

/** Which column of a sheet, or key of an object, plays which role. */
export class Columns {
  /** The service's own sheet or JSON, whose text is exact. */
  readonly isOwnExport: boolean;
  /** The indexes of the columns that have no role. */
  readonly unused: number[];
  /** The columns under the former reading, which knew fewer names. Undefined if there is no difference. */
  readonly former?: Columns;
  private readonly indexes = new Map<string, number>();

  constructor(
    readonly names: string[],
    { columns = [], fields }: Naming,
    widen = allNames,
  ) {
    const free: (string | undefined)[] = names.map(squeeze);
    this.isOwnExport = ['uid', 'waitlisted', 'createdat'].every((name) => free.includes(name));
    const take = (role: string, index = -1): void => {
      if (index < 0 || free[index] === undefined || this.has(role)) return;
      this.indexes.set(role, index);
      free[index] = undefined;
    };
    for (const [header, role] of columns) {
      const exact = names.findIndex((name) => name.trim() === header);
      take(role, exact < 0 && squeeze(header) ? free.indexOf(squeeze(header)) : exact);
    }
    for (const role of new Set([...Object.keys(NAMES), ...fields.writable])) {
      const usual = widen(role, NAMES[role] ?? [role.toLowerCase()]);
      take(
        role,
        usual.map((name) => free.indexOf(name)).find((found) => found >= 0),
      );
    }
    const expected = this.isOwnExport ? fields.readOnly.map(squeeze) : [];
    this.unused = free.flatMap((name, index) =>
      name === undefined || expected.includes(name) ? [] : [index],
    );
    if (widen !== allNames) return;
    const former = new Columns(names, { fields }, (_role, usual) => usual);
    const differs = [...this.indexes].some(([role, index]) => former.indexes.get(role) !== index);
    if (differs && former.hasTitleAndDate) this.former = former;
  }

  get hasTitleAndDate(): boolean {
    return this.has('title') && this.has('date');
  }

  has(role: string): boolean {
    return this.indexes.has(role);
  }

  indexOf(role: string): number | undefined {
    return this.indexes.get(role);
  }

  /** The value of the column that has this role. An empty cell and null count as no value. */
  valueIn(values: unknown[], role: string): unknown {
    const index = this.indexes.get(role);
    const value = index === undefined ? undefined : values[index];
    return value === null || value === '' ? undefined : value;
  }

  nameOf(role: string): string | undefined {
    return this.names[this.indexes.get(role) ?? -1];
  }
}

/** Ends the sentence "has no header row with", and shows the remedy with the file's own headers. */
export function missingColumns(columns: Columns, sample: unknown[]): string {
  const wanted = 'a title (or name, subject, summary) and a date (or start, start date)';
  const free = columns.unused.filter((index) => columns.names[index]?.trim());
  if (free.length === 0) return wanted;
  const quoted = (index = -1, role = ''): string =>
    JSON.stringify((columns.names[index]?.trim().slice(0, 60) ?? 'HEADER') + role);
  const isDate = (index: number): boolean => {
    const { dmy, mdy } = readHumanDate(typeof sample[index] === 'string' ? sample[index] : '');
    return (dmy ?? mdy) !== undefined;
  };
  const title = columns.has('title') ? undefined : (free.find((index) => !isDate(index)) ?? free[0]);
  const others = free.filter((index) => index !== title);
  const flags = [
    ...(columns.has('title') ? [] : [quoted(title, '=title')]),
    ...(columns.has('date') ? [] : [quoted(others.find(isDate) ?? others[0], '=date')]),
  ];
  const headers = free.slice(0, MAX_HEADERS_SHOWN).map((index) => quoted(index));
  return `${wanted}; say which they are, such as ${flags.map((flag) => `--column ${flag}`).join(' ')} (over HTTP: column=). Not known are ${headers.join(', ')}`;
}
