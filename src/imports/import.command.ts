import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseUser } from '../auth/auth.command';
import { tagNameProblem } from '../tags/tag-name';
import { columnProblem, parseColumn } from './reading/column-option';
import { DATE_ORDERS } from './reading/file-content';
import type { LoadApplication } from './command-line/import-files';
import type { ImportFlags } from './command-line/import-flags';

export function registerImport(program: Command, load: LoadApplication): void {
  program
    .command('import')
    .description(
      'store the events of calendars, sheets, JSON lists or the ASP.NET database, also while the service runs',
    )
    .argument('<file...>', '.ics, .csv, .xlsx, .json or sqlite.db, or an http, https or webcal address')
    .option('--tag <name>', 'put this tag on every event; may be repeated', addTag)
    .option('--owner <user>', 'who owns the new events, as in "coding-events token"', parseUser)
    .option('--dry-run', 'report, and store nothing')
    .option('--json', 'print the report as JSON')
    .option(
      '--column <header=field>',
      'say which field a column holds, as in "Betreff=title"; may be repeated',
      addColumn,
    )
    .option(
      '--sheet <name>',
      'read this sheet of a workbook, or with "*" all visible ones; may be repeated',
      addSheet,
    )
    .option('--include-private', 'also publish what is marked private or confidential')
    .addOption(
      new Option('--date-order <order>', 'whether 03/04/2025 has the day or the month first').choices(
        DATE_ORDERS,
      ),
    )
    .action(async (files: string[], flags: ImportFlags) => {
      const { importFiles } = await import('./command-line/import-files');
      process.exitCode = await importFiles(files, flags, load);
    });
}

function addColumn(text: string, others: [string, string][] = []): [string, string][] {
  const problem = columnProblem(text);
  if (problem) throw new InvalidArgumentError(`It ${problem}.`);
  return [...others, parseColumn(text)];
}

function addSheet(name: string, others: string[] = []): string[] {
  return [...others, name];
}

function addTag(name: string, others: string[] = []): string[] {
  const problem = tagNameProblem(name.trim());
  if (problem) throw new InvalidArgumentError(`It ${problem}.`);
  return [...others, name.trim()];
}
