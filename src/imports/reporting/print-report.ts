import { groupBy } from '../../common/collections';
import { plural } from '../../common/text';
import type { ImportReportDto } from '../dto/import-report.dto';

/** A file's text must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

/** Prints each reason once, with its rows under it. The totals come last, where they stay in sight. */
export function printReport(
  { created, updated, unchanged, failed, warnings }: ImportReportDto,
  isDryRun = false,
): void {
  const split = warnings.map((warning) => /^(.*?): (.*)$/s.exec(warning)?.slice(1) ?? ['', warning]);
  for (const [message = '', group] of groupBy(split, ([, text]) => text)) {
    const others = group.length > 1 ? ` and ${plural(group.length - 1, 'other file')}` : '';
    console.error(printable(`warning: ${group[0]?.[0]}${others}: ${message}`));
  }
  const reasons = [...groupBy(failed, ({ message }) => message)].sort(([, a], [, b]) => a.length - b.length);
  for (const [message, rows] of reasons) {
    console.log(printable(`${plural(rows.length, 'row')} failed: ${message}`));
    console.log(rows.map(({ source, title }) => printable(`  ${source}  ${title}`)).join('\n'));
  }
  const [commonest = '', rows = []] = reasons.at(-1) ?? [];
  if (rows.length > 20)
    console.log(printable(`The ${plural(rows.length, 'row')} above failed because: ${commonest}`));
  const totals = `${created} created, ${updated} updated, ${unchanged} unchanged, ${failed.length} failed`;
  console.log(isDryRun ? `Dry run, nothing was stored: ${totals}` : totals);
}
