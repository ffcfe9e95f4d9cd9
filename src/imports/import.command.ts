import type { INestApplicationContext } from '@nestjs/common';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseUser } from '../auth/auth.command';
import { processSurroundings, type Surroundings } from '../config/surroundings';
import { tagNameProblem } from '../tags/tag-name';
import { DATE_ORDERS } from './reading/file-content';
import type { ImportFlags } from './command-line/import-files';

export function registerImport(
  program: Command,
  open: (surroundings: Surroundings) => Promise<INestApplicationContext>,
): void {
  program
    .command('import')
    .description(
      'store the events of calendars, sheets, JSON lists or the ASP.NET database, also while the service runs',
    )
    .argument('<file...>', '.ics, .csv, .json or sqlite.db')
    .option('--tag <name>', 'put this tag on every event; may be repeated', addTag)
    .option('--owner <user>', 'who owns the new events, as in "coding-events token"', parseUser)
    .option('--dry-run', 'report, and store nothing')
    .option('--json', 'print the report as JSON')
    .addOption(
      new Option('--date-order <order>', 'whether 03/04/2025 has the day or the month first').choices(
        DATE_ORDERS,
      ),
    )
    .action(async (files: string[], flags: ImportFlags) => {
      const { importFiles } = await import('./command-line/import-files');
      const app = await open(processSurroundings());
      try {
        process.exitCode = await importFiles(app, files, flags);
      } finally {
        await app.close();
      }
    });
}

function addTag(name: string, others: string[] = []): string[] {
  const problem = tagNameProblem(name.trim());
  if (problem) throw new InvalidArgumentError(`It ${problem}.`);
  return [...others, name.trim()];
}
