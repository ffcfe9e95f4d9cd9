import { digest } from '../../common/digest';
import { UserError } from '../../common/user-error';
import type { FileContent, ImportRow, ReadContext, ReadOptions, SeriesNote } from '../reading/file-content';
import { type Declared, readFile } from '../reading/read-file';
import { type Failure, failureOf } from '../reporting/failure';
import { Warnings } from '../reporting/warnings';
import { checkRow, likenessFields, type RowRules, uncheckedFields } from './check-row';
import type { CheckedRow } from './checked-row';
import { markTwins, mergeTwins } from './merge-twins';

const MAX_EVENTS = 200_000;
const OWN_UID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A file's bytes, or what has been read from it already. */
export type ImportFile = { name: string; origin?: string } & (
  (Declared & { bytes: Uint8Array }) | { content: FileContent; warnings: string[] }
);

export interface CheckOptions extends ReadOptions, RowRules {
  includePrivate?: boolean;
  /** For a source: it must be a calendar, and an entry with no UID is given one. */
  isFollowed?: boolean;
}

/** A series, with its UID and its calendar as a `CheckedRow` has them. */
export type CheckedSeries = SeriesNote & { file: string; calendar?: string };

export interface CheckedFiles {
  rows: CheckedRow[];
  failures: Failure[];
  series: CheckedSeries[];
  /** The UIDs of the rows that failed. Their events are neither changed nor gone. */
  unreadUids: string[];
  warnings: string[];
  legacy?: { file: string; lastId: number };
}

/** The total is that of the entries which have been found so far. */
type Progress = (done: number, total: number) => void;

/** Reads and checks all the files of one call, with no database. Empties `files`, to free each when it is read. */
export function checkFiles(
  files: ImportFile[],
  options: CheckOptions,
  onProgress: Progress = () => undefined,
): Promise<CheckedFiles> {
  return new FileChecker(options, onProgress).check(files);
}

class FileChecker {
  private readonly result: CheckedFiles = {
    rows: [],
    failures: [],
    series: [],
    unreadUids: [],
    warnings: [],
  };
  private readonly warnings = new Warnings();
  private counted = 0;
  private entries = 0;
  private order = 0;

  constructor(
    private readonly options: CheckOptions,
    private readonly onProgress: Progress,
  ) {}

  async check(files: ImportFile[]): Promise<CheckedFiles> {
    while (files[0]) {
      const { name, origin } = files[0];
      const content = await this.read(files.shift() as ImportFile).catch((error: unknown) => {
        throw error instanceof UserError ? new UserError(`${name} ${error.message}`) : error;
      });
      this.take(content, name, { ...this.options, origin });
    }
    return { ...this.result, rows: mergeTwins(this.result.rows), warnings: this.warnings.list() };
  }

  private async read(file: ImportFile): Promise<FileContent> {
    const { name } = file;
    const context: ReadContext = {
      ...this.options,
      advance: () => this.onProgress(++this.entries, this.counted),
      warn: (message, line) => this.warnings.add(name, message, line),
      count: (events) => {
        this.onProgress(this.entries, this.counted);
        if ((this.counted += events) > MAX_EVENTS)
          throw new UserError('brings the call over its limit of 200,000 events; split it');
      },
    };
    if ('bytes' in file) {
      const { buffer, byteOffset, length } = file.bytes;
      const declared = { type: file.type, charset: file.charset, mustBeCalendar: this.options.isFollowed };
      return readFile(Buffer.from(buffer, byteOffset, length), declared, context);
    }
    context.count(file.content.rows.length);
    for (const warning of file.warnings) context.warn(warning);
    return file.content;
  }

  private take({ rows, calendar, legacyLastId }: FileContent, file: string, rules: RowRules): void {
    const { result } = this;
    const name = calendar?.name ? digest('name', calendar.name) : undefined;
    const checked: CheckedRow[] = [];
    // Taken off the list one by one, so that each can be freed once it is checked.
    for (let row = rows.reverse().pop(); row; row = rows.pop()) {
      const good = this.checkOne(row, file, name, rules);
      if (good) checked.push(good);
    }
    if (calendar) markTwins(checked);
    result.rows = result.rows.concat(checked);
    for (const note of calendar?.series ?? [])
      result.series.push({ ...note, uid: digest(note.uid), file, calendar: name });
    if (legacyLastId !== undefined)
      result.legacy = {
        file: result.legacy?.file ?? file,
        lastId: Math.max(result.legacy?.lastId ?? 0, legacyLastId),
      };
  }

  private checkOne(
    row: ImportRow,
    file: string,
    calendar: string | undefined,
    rules: RowRules,
  ): CheckedRow | undefined {
    const { includePrivate, isFollowed } = this.options;
    const { line, uid, occurrence, revision, status, isOwn, formerly, legacyId } = row;
    const [source, order] = [`${file}:${line}`, this.order++];
    const isPrivate = (row.isPrivate && !includePrivate) || undefined;
    const mended: string[] = [];
    let fields = isPrivate ? likenessFields(row) : checkRow(row, rules, (message) => mended.push(message));
    if (typeof fields !== 'string') {
      for (const message of mended) this.warnings.add(file, message, line);
    } else if (status === 'cancelled' && !isOwn) {
      // It is still good enough to cancel the stored event.
      fields = likenessFields(row);
    } else {
      this.result.failures.push(failureOf({ source, order, fields: row.fields }, fields));
      if (uid) this.result.unreadUids.push(digest(uid));
      return undefined;
    }
    if (isPrivate) {
      const remedy = isFollowed
        ? 'only an import with --include-private takes it'
        : '--include-private (over HTTP: includePrivate=true) publishes it';
      this.warnings.add(file, `left out what is marked private; ${remedy}`, line);
    }
    const name =
      uid ?? (isFollowed ? JSON.stringify([fields.title, fields.date, fields.location]) : undefined);
    return {
      source,
      order,
      fields,
      unchecked: isPrivate ? undefined : uncheckedFields(row),
      uid: name && digest(name),
      ownUid: uid && !occurrence && OWN_UID.test(uid) ? uid.toLowerCase() : undefined,
      occurrence,
      calendar,
      revision,
      status,
      isPrivate,
      isOwn,
      formerly,
      legacyId,
    };
  }
}
