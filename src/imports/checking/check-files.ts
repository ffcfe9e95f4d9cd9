import { digest } from '../../common/digest';
import { UserError } from '../../common/user-error';
import type { EventChanges } from '../../events/editing/event-changes';
import type { FileContent, ImportRow, ReadContext, ReadOptions, SeriesNote } from '../reading/file-content';
import { type Declared, readFile } from '../reading/read-file';
import { type Failure, failureOf } from '../reporting/failure';
import { Warnings } from '../reporting/warnings';
import { checkRow, likenessFields, type RowRules, uncheckedFields } from './check-row';
import { type CheckedRow, fileOf, lineOf } from './checked-row';
import { cutTo, silent } from './mend-fields';
import { markTwins, mergeTwins } from './merge-twins';
import { misreadingOf } from './misreading';
import { tidyRow, type UrlRules, urlRulesOf } from './tidy-row';

const MAX_EVENTS = 200_000;
const MAX_LABEL_LENGTH = 100;
const OWN_UID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A file's bytes, or its content if that has been read already. `label` is a name for the file that others may see. */
export type ImportFile = { name: string; origin?: string; label?: string } & (
  (Declared & { bytes: Uint8Array }) | { content: FileContent; warnings: string[] }
);

export interface CheckOptions extends ReadOptions, RowRules {
  includePrivate?: boolean;
  /** Set for a source. The file must then be a calendar, and an entry with no UID is given one. */
  isFollowed?: boolean;
}

/** A series, with its UID and its calendar as a `CheckedRow` has them. */
export type CheckedSeries = SeriesNote & { file: string; calendar?: string };

export interface CheckedFiles {
  rows: CheckedRow[];
  failures: Failure[];
  series: CheckedSeries[];
  /** The UIDs of the rows that failed. Their events are not changed, and do not count as removed from the file. */
  unreadUids: string[];
  warnings: string[];
  /** What to call the import in a chat: the name of its first calendar, or else of its first file. */
  label?: string;
  legacy?: { file: string; lastId: number };
}

/** While a file is being read, `total` counts only the entries that have been found so far. */
export type Progress = (done: number, total: number) => void;

/**
 * Reads and checks all the files of one call, with no database. Empties `files`, so that each file can be freed once it
 * is read.
 */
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
  private readonly calendarFiles = new Set<string>();
  private counted = 0;
  private entries = 0;
  private order = 0;

  constructor(
    private readonly options: CheckOptions,
    private readonly onProgress: Progress,
  ) {}

  async check(files: ImportFile[]): Promise<CheckedFiles> {
    while (files[0]) {
      const { name, origin, label } = files[0];
      const content = await this.read(files.shift() as ImportFile).catch((error: unknown) => {
        throw error instanceof UserError ? new UserError(`${name} ${error.message}`) : error;
      });
      // Google names a person's calendar after their e-mail address.
      this.result.label ??= [content.calendar?.name, label].find((text) => text && !text.includes('@'));
      this.take(content, name, { ...this.options, origin });
    }
    const rows = mergeTwins(this.result.rows, (earlier, later) => this.warnOfMerge(earlier, later));
    const label = this.result.label && cutTo(MAX_LABEL_LENGTH, this.result.label);
    return { ...this.result, rows, label, warnings: this.warnings.list() };
  }

  /** Files of one call often overlap, and a sheet may repeat a row. Only other merges are worth a warning. */
  private warnOfMerge(earlier: CheckedRow, later: CheckedRow): void {
    const file = fileOf(later);
    if (file !== fileOf(earlier)) return;
    if (this.calendarFiles.has(file) || earlier.fields.title !== later.fields.title)
      this.warnings.add(
        file,
        'merged each entry into an earlier one that names the same event',
        lineOf(later),
      );
  }

  private async read(file: ImportFile): Promise<FileContent> {
    const { name } = file;
    const context: ReadContext = {
      ...this.options,
      advance: () => this.onProgress(++this.entries, this.counted),
      warn: (message, line, sheet) => this.warnings.add(withSheet(name, sheet), message, line),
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
    const urlRules = calendar && urlRulesOf(rows, rules.origin);
    if (calendar) this.calendarFiles.add(file);
    const checked: CheckedRow[] = [];
    // Rows are taken off the list one by one, so that each can be freed once it is checked.
    for (let row = rows.reverse().pop(); row; row = rows.pop()) {
      const good = this.checkOne(row, withSheet(file, row.sheet), name, rules, urlRules);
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
    given: ImportRow,
    file: string,
    calendar: string | undefined,
    rules: RowRules,
    urlRules?: UrlRules,
  ): CheckedRow | undefined {
    const { includePrivate, isFollowed } = this.options;
    const { line, uid, occurrence, revision, status, isOwn, formerly, legacyId } = given;
    const [source, order] = [`${file}:${line}`, this.order++];
    const isPrivate = (given.isPrivate && !includePrivate) || undefined;
    const mended: string[] = [];
    const warn = (message: string): void => void mended.push(message);
    const row = tidyRow(given, urlRules, isPrivate ? silent : warn);
    let fields = isPrivate ? likenessFields(row) : checkRow(row, rules, warn);
    if (typeof fields !== 'string') {
      for (const message of mended) this.warnings.add(file, message, line);
    } else if (status === 'cancelled' && !isOwn) {
      // A cancellation that fails the checks is still good enough to cancel the stored event.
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
    const former = row.formerFields && formerFieldsOf({ ...row, fields: row.formerFields }, rules, isPrivate);
    // A made-up UID must stay the same across releases, so it is built from the fields as they were first read.
    const { title, date, location } = former ?? fields;
    const name = uid ?? (isFollowed ? JSON.stringify([title, date, location]) : undefined);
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
      urlFrom: row.urlFrom ?? (urlRules && fields.url ? 'property' : undefined),
      misread: former && misreadingOf(former, fields),
    };
  }
}

const withSheet = (file: string, sheet?: string): string => (sheet ? `${file}[${sheet.slice(0, 80)}]` : file);

/** Returns undefined for a row that failed under the former reading, since nothing was stored for such a row. */
function formerFieldsOf(row: ImportRow, rules: RowRules, isPrivate?: boolean): EventChanges | undefined {
  const fields = isPrivate ? likenessFields(row) : checkRow(row, rules, silent);
  return typeof fields === 'string' ? undefined : fields;
}
