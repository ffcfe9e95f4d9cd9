export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a row is known by if it has no UID. */
export interface Likeness {
  title: string;
  location?: string;
  date: string;
  endDate?: string;
  timeZone?: string;
}

/** One event as a file gives it, not yet checked. */
export interface ImportRow {
  line: number;
  /** Set where several sheets of a workbook are read. */
  sheet?: string;
  /** Only what the file has. `endDate: null` means that the file says there is no end. */
  fields: Record<string, unknown>;
  uid?: string;
  /** Which date of a recurring series this is. */
  occurrence?: string;
  /** A calendar's `SEQUENCE`. */
  revision?: number;
  /** Only this service's own files say `scheduled`. */
  status?: 'cancelled' | 'scheduled';
  isPrivate?: boolean;
  /** Whether the row is from one of this service's own files, whose text is exact. */
  isOwn?: boolean;
  /** What the row was known by under the former reading, where that differs. */
  formerly?: Likeness;
  /** The fields under the former reading, where they may differ. See checking/misreading.ts. */
  formerFields?: Record<string, unknown>;
  /** For a calendar's entry: whether `url` is its `URL`, or was found in its description or location. */
  urlFrom?: 'property' | 'text';
  /** Why the row could not be read. */
  problem?: string;
  /** Marks a row of the ASP.NET service, which is kept whole. */
  legacyId?: number;
}

/**
 * Says that a file lists all the dates of a series. Dates beyond a cut are unknown, and must not be treated as removed.
 */
export interface SeriesNote {
  uid: string;
  revision?: number;
  /** The first and the last occurrence that the file speaks for. */
  from: string;
  to: string;
  /** Where the series' days begin: an IANA name, or else an offset. */
  zone?: string;
  offsetMs: number;
}

export interface FileContent {
  rows: ImportRow[];
  /** Set for a calendar. Its name is empty if it has none. */
  calendar?: { name: string; series: SeriesNote[] };
  /** The highest id that the ASP.NET service ever gave out. */
  legacyLastId?: number;
}

export interface ReadOptions {
  dateOrder?: DateOrder;
  columns?: [header: string, field: string][];
  /** The sheets to read from a workbook. `*` stands for all that are visible. */
  sheets?: string[];
  /** The fields of an event that a request may set, and those that it may not. */
  fields: { writable: string[]; readOnly: string[] };
  /** In milliseconds. A series is expanded up to two years after this time. */
  now: number;
  maxUnpackedBytes: number;
}

/** What a reader is given. It throws a `UserError` for a file that cannot be read at all. */
export interface ReadContext extends ReadOptions {
  /** If `line` is given, the warning also says how many rows it concerns, and names the first row. */
  warn(message: string, line?: number, sheet?: string): void;
  /** Throws if the call exceeds its limit of events. */
  count(events: number): void;
  /** Call it for each entry that has been read. */
  advance(): void;
}
