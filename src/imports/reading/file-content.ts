export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** One event as a file gives it, not yet validated. */
export interface ImportRow {
  /** The file and the line. */
  source: string;
  /** Only what the file has. `endDate: null` means that the file says there is no end. */
  fields: Record<string, unknown>;
  uid?: string;
  /** Which date of a recurring series this is. */
  occurrence?: string;
  /** Why the row could not be read. */
  problem?: string;
  /** Marks a row of the ASP.NET service, which is kept whole. */
  legacyId?: number;
}

/** What a calendar says about the events of one UID that it does not list. */
export interface SeriesNote {
  file: string;
  uid: string;
  isCancelled: boolean;
  /** Whether the note is about this occurrence. Those beyond a cut are unknown, not gone. */
  covers(occurrence: string): boolean;
}

export interface FileContent {
  rows: ImportRow[];
  series?: SeriesNote[];
  /** The highest id that the ASP.NET service ever gave out. */
  legacyLastId?: number;
}

/** What a reader is given. It throws a `UserError` for a file that cannot be read at all. */
export interface ReadContext {
  file: string;
  dateOrder?: DateOrder;
  warn(message: string): void;
  /** Throws past the limit of events for one call. */
  count(events: number): void;
  /** Call it in every long loop, so that the service goes on answering. */
  pace(): Promise<void> | undefined;
}
