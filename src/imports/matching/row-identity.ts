import { type CheckedRow, fileOf } from '../checking/checked-row';
import type { Likeness } from '../reading/file-content';
import { type Start, startOf } from './event-start';
import { calendarOf, type Importer } from './importer';

/** As much of a row as it takes to tell which event it is. One is held for each row of a call. */
export class RowIdentity {
  readonly file: string;
  readonly uid?: string;
  readonly ownUid?: string;
  readonly occurrence: string;
  readonly calendar: string;
  readonly title?: string;
  readonly location: string;
  readonly formerly?: Likeness;
  readonly isTwin?: boolean;
  readonly isLegacy: boolean;
  private readonly date?: string;
  private readonly timeZone?: string | null;
  private parsedStart?: Start;

  /** It shares the texts that it has in common with the one before. */
  constructor(row: CheckedRow, importer: Importer, previous?: RowIdentity) {
    const [file, calendar] = [fileOf(row), calendarOf(row, importer)];
    this.file = file === previous?.file ? previous.file : file;
    this.uid = row.uid;
    this.ownUid = row.ownUid;
    this.occurrence = row.occurrence ?? '';
    this.calendar = calendar === previous?.calendar ? previous.calendar : calendar;
    this.title = row.fields.title;
    this.location = row.fields.location?.trim() ?? '';
    this.formerly = row.formerly;
    this.isTwin = row.isTwin;
    this.isLegacy = row.legacyId !== undefined;
    this.date = row.fields.date;
    this.timeZone = row.fields.timeZone;
  }

  /** Worked out only where there is an event to compare it with. */
  get start(): Start | undefined {
    return this.date === undefined ? undefined : (this.parsedStart ??= startOf(this.date, this.timeZone));
  }
}
