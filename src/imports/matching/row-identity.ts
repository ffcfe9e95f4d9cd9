import { parseEventDate } from '../../events/time/event-date';
import { type CheckedRow, fileOf } from '../checking/checked-row';
import { type Start, startOf } from './event-start';
import { calendarOf, type Importer } from './importer';

/** The event that the former reading of a row would have stored. With no `endDate`, any end matches. */
export interface FormerReading {
  title: string;
  location: string;
  start: Start;
  endDate?: string | null;
}

const NO_READINGS: FormerReading[] = [];

/** The parts of a row that tell which event it is. It is small, because one is held for each row of a call. */
export class RowIdentity {
  readonly file: string;
  readonly uid?: string;
  readonly ownUid?: string;
  readonly occurrence: string;
  readonly calendar: string;
  readonly hasNamedCalendar: boolean;
  readonly title?: string;
  readonly location: string;
  readonly date?: string;
  /** A calendar entry's `URL`. A link that was found in its text may be that of a meeting room, and is left out. */
  readonly url?: string;
  readonly formerReadings: FormerReading[];
  readonly isTwin?: boolean;
  readonly isLegacy: boolean;
  private readonly formerTitle?: string | null;
  private readonly timeZone?: string | null;
  private parsedStart?: Start;

  /** Texts that equal those of the previous row are shared with it, to save memory. */
  constructor(row: CheckedRow, importer: Importer, previous?: RowIdentity) {
    const [file, calendar] = [fileOf(row), calendarOf(row, importer)];
    this.file = file === previous?.file ? previous.file : file;
    this.uid = row.uid;
    this.ownUid = row.ownUid;
    this.occurrence = row.occurrence ?? '';
    this.calendar = calendar === previous?.calendar ? previous.calendar : calendar;
    this.hasNamedCalendar = (importer.source ?? row.calendar) !== undefined;
    this.title = row.fields.title;
    this.location = row.fields.location?.trim() ?? '';
    this.date = row.fields.date;
    this.url = (row.urlFrom === 'property' && row.fields.url) || undefined;
    this.formerReadings = (row.formerly ?? row.misread) ? formerReadingsOf(row) : NO_READINGS;
    this.isTwin = row.isTwin;
    this.isLegacy = row.legacyId !== undefined;
    this.formerTitle = row.misread?.title;
    this.timeZone = row.fields.timeZone;
  }

  /** The title, followed by the title of the former reading if that differs. A cancellation may have no title. */
  get titles(): string[] {
    if (this.title === undefined) return [];
    return this.formerTitle ? [this.title, this.formerTitle] : [this.title];
  }

  /** It is parsed only when there is an event to compare it with. */
  get start(): Start | undefined {
    return this.date === undefined ? undefined : (this.parsedStart ??= startOf(this.date, this.timeZone));
  }
}

function formerReadingsOf({ fields, formerly, misread }: CheckedRow): FormerReading[] {
  const readings = [
    // The former reading could take 6:00 PM for 6:00 AM. The end distinguishes such an event from a real morning event.
    formerly && { ...formerly, endDate: formerly.endDate ?? null },
    misread && { ...fields, ...misread, endDate: undefined },
  ];
  return readings.flatMap((reading) => {
    if (!reading?.title || !reading.date || !parseEventDate(reading.date)) return [];
    const { title, location, date, timeZone, endDate } = reading;
    return { title, location: location?.trim() ?? '', start: startOf(date, timeZone), endDate };
  });
}
