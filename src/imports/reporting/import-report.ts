import { redact } from '../../common/redact';
import type { FailedRowDto, ImportReportDto } from '../dto/import-report.dto';

const MAX_TITLE_SHOWN = 120;

/** Gathers what a call did. Each warning is kept once. */
export class ImportReport {
  readonly counts = { created: 0, updated: 0, unchanged: 0 };
  private readonly failures: [order: number, row: FailedRowDto][] = [];
  private readonly warnings = new Set<string>();

  warn(file: string, message: string): void {
    this.warnings.add(`${file}: ${message}`);
  }

  fail(
    { order, source, fields: { title } }: { order: number; source: string; fields: { title?: unknown } },
    message: string,
  ): void {
    const shown =
      typeof title === 'string' ? redact(title.trim().slice(0, MAX_TITLE_SHOWN).toWellFormed()) : '';
    this.failures.push([order, { source, title: shown, message: redact(message) }]);
  }

  toDto(): ImportReportDto {
    const failed = this.failures.sort(([a], [b]) => a - b).map(([, row]) => row);
    return { ...this.counts, failed, warnings: [...this.warnings].map((warning) => redact(warning)) };
  }
}
