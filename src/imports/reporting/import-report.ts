import { groupBy } from '../../common/collections';
import { plural } from '../../common/text';
import { type CheckedRow, fileOf, lineOf } from '../checking/checked-row';
import type { ImportReportDto } from '../dto/import-report.dto';
import { type Failure, failureOf } from './failure';
import { Warnings } from './warnings';

interface Named {
  id: number;
  title: string;
  date: string;
}

const MAX_EVENTS_NAMED = 10;

const nameOf = ({ id, title, date }: Named): string => `event ${id}, ${JSON.stringify(title)} on ${date}`;

/** Gathers what a call did. */
export class ImportReport {
  readonly counts = { created: 0, updated: 0, unchanged: 0 };
  private readonly warnings = new Warnings();
  private readonly cancelledByFile = new Map<string, number>();

  /** Starts with what the reading found. */
  constructor(
    private readonly failures: Failure[],
    private readonly earlierWarnings: string[],
  ) {}

  warn(file: string, message: string): void {
    this.warnings.add(file, message);
  }

  warnOfRow(row: CheckedRow, message: string): void {
    this.warnings.add(fileOf(row), message, lineOf(row));
  }

  warnOfEvent(file: string, event: Named, fate: string): void {
    this.warn(file, `${nameOf(event)}, ${fate}`);
  }

  passOver(events: { file: string; event: Named }[]): void {
    for (const [file, group] of groupBy(events, (one) => one.file)) {
      const names = group.slice(0, MAX_EVENTS_NAMED).map(({ event }) => nameOf(event));
      const more = group.length > names.length ? '; and more' : '';
      this.warn(
        file,
        `passed over what someone else has imported with the same UID: ${names.join('; ')}${more}`,
      );
    }
  }

  leaveOutCancelled(row: CheckedRow): void {
    this.cancelledByFile.set(fileOf(row), (this.cancelledByFile.get(fileOf(row)) ?? 0) + 1);
  }

  fail(row: CheckedRow, message: string): void {
    this.failures.push(failureOf(row, message));
  }

  toDto(): ImportReportDto {
    for (const [file, count] of this.cancelledByFile)
      this.warn(file, `left out ${plural(count, 'cancelled event')}`);
    const failed = this.failures
      .sort((a, b) => a.order - b.order)
      .map(({ source, title, message }) => ({ source, title, message }));
    return { ...this.counts, failed, warnings: [...this.earlierWarnings, ...this.warnings.list()] };
  }
}
