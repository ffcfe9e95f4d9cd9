import { EVENT_FIELDS, READ_ONLY_FIELDS } from '../../../events/dto/create-event.dto';

export const MISSING_COLUMNS = 'a title (or name, subject, summary) and a date (or start, start date)';

/** The usual names of each role, the preferred first, without case, spaces or punctuation. */
const NAMES: Record<string, string[]> = {
  ...Object.fromEntries(EVENT_FIELDS.map((field) => [field, [field.toLowerCase()]])),
  title: ['title', 'name', 'subject', 'summary', 'eventtitle', 'eventname'],
  date: ['startdate', 'date', 'start', 'eventdate', 'startdatetime', 'starttime'],
  // Beside a column for the date, "Start" holds the time.
  startTime: ['starttime', 'time', 'start'],
  endDate: ['enddate', 'end', 'enddatetime'],
  endTime: ['endtime', 'end'],
  allDay: ['alldayevent', 'allday'],
  venue: ['venue'],
  city: ['city'],
  country: ['country'],
  url: ['url', 'websiteurl', 'link', 'website'],
  tags: ['tags', 'categories', 'tag', 'category'],
  uid: ['uid'],
};

const squeeze = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** Which column of a sheet, or key of an object, plays which role. */
export class Columns {
  /** The service's own sheet or JSON, whose text is exact. */
  readonly isOwnExport: boolean;
  /** The indexes of the columns that have no role. */
  readonly unused: number[];
  private readonly indexes = new Map<string, number>();

  constructor(readonly names: string[]) {
    const free: (string | undefined)[] = names.map(squeeze);
    this.isOwnExport = ['uid', 'waitlisted', 'createdat'].every((name) => free.includes(name));
    for (const [role, usual] of Object.entries(NAMES)) {
      const index = usual.map((name) => free.indexOf(name)).find((found) => found >= 0);
      if (index === undefined) continue;
      this.indexes.set(role, index);
      free[index] = undefined;
    }
    const isExpected = (name: string): boolean =>
      this.isOwnExport && READ_ONLY_FIELDS.some((field) => squeeze(field) === name);
    this.unused = free.flatMap((name, index) => (name === undefined || isExpected(name) ? [] : [index]));
  }

  get hasTitleAndDate(): boolean {
    return this.has('title') && this.has('date');
  }

  has(role: string): boolean {
    return this.indexes.has(role);
  }

  /** The value in a role. An empty cell and null are no value. */
  valueIn(values: unknown[], role: string): unknown {
    const value = values[this.indexes.get(role) ?? -1];
    return value === null || value === '' ? undefined : value;
  }

  nameOf(role: string): string | undefined {
    return this.names[this.indexes.get(role) ?? -1];
  }
}
