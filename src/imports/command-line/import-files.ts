import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { INestApplicationContext } from '@nestjs/common';
import { Presets, SingleBar } from 'cli-progress';
import { withScratchFolder } from '../../common/temporary-files';
import { UserError } from '../../common/user-error';
import { loadSettings } from '../../config/configuration';
import type { Settings } from '../../config/settings';
import { processSurroundings, type Surroundings } from '../../config/surroundings';
import type { ImportFile, Progress } from '../checking/check-files';
import type { ImportReportDto } from '../dto/import-report.dto';
import { printReport } from '../reporting/print-report';
import type { CheckedInput } from '../worker/checked-input';
import { COMMAND_LIMITS } from '../worker/reading-limits';
import { ReadingProcess } from '../worker/reading-process';
import { withServiceOptions } from '../worker/service-options';
import type { ImportFlags } from './import-flags';
import { loadFile } from './load-file';

export type LoadApplication = () => Promise<{
  createContext: (surroundings: Surroundings) => Promise<INestApplicationContext>;
}>;

/** Returns the exit status. The database is opened, and so created, only when there is something to store. */
export async function importFiles(
  paths: string[],
  flags: ImportFlags,
  load: LoadApplication,
): Promise<number> {
  const settings = await loadSettings(processSurroundings());
  if (flags.owner && settings.isOpenByDefault) {
    // `--owner` stores a person, and open mode refuses to start on a database that holds people.
    throw new UserError('--owner needs tokens to be on; run "coding-events auth init" first');
  }
  // The progress bar is drawn only on a terminal.
  const bar = new SingleBar(
    { clearOnComplete: true, format: '{step} {bar} {value}/{total}' },
    Presets.shades_classic,
  );
  bar.start(0, 0, { step: 'Reading' });
  const show = (step: string) => (done: number, total: number) => (
    bar.setTotal(total),
    bar.update(done, { step })
  );
  let report: ImportReportDto;
  try {
    // The application is loaded at the first sign of progress. By then the reading process has the files, and this
    // process is idle.
    const input = await readFiles(
      paths,
      flags,
      settings,
      (done, total) => (void load(), show('Reading')(done, total)),
    );
    const [{ storeInput }, { createContext }] = await Promise.all([import('./store-input'), load()]);
    const database = settings.DATABASE_URL;
    const storeIn = async (surroundings: Surroundings): Promise<ImportReportDto> =>
      storeInput(input, flags, await createContext(surroundings), show('Storing'));
    const isIdle = flags.dryRun ?? (input.summary.rowCount === 0 && !input.summary.legacy);
    report = await (isIdle && database.kind === 'sqlite' && !existsSync(database.file)
      ? withScratchFolder(join(tmpdir(), 'coding-events-'), (folder) =>
          storeIn(processSurroundings({ DATABASE_URL: `sqlite:${join(folder, 'empty.sqlite')}` })),
        )
      : storeIn(processSurroundings()));
  } finally {
    bar.stop();
  }
  if (flags.json) console.log(JSON.stringify(report, null, 2));
  else printReport(report, flags.dryRun);
  return report.failed.length > 0 ? 1 : 0;
}

/** Reads and checks the files in a process of their own. It touches no database. */
export async function readFiles(
  paths: string[],
  flags: ImportFlags,
  settings: Settings,
  onProgress?: Progress,
): Promise<CheckedInput> {
  const { tag: tags, dateOrder, column: columns, sheet: sheets, includePrivate } = flags;
  const reader = new ReadingProcess(COMMAND_LIMITS);
  try {
    const files: ImportFile[] = [];
    for (const path of paths) files.push(await loadFile(path));
    const options = withServiceOptions({ tags, dateOrder, columns, sheets, includePrivate }, settings);
    const reading = reader.read({ files, options, onProgress });
    // The reading process has its own copy of the bytes by now.
    files.length = 0;
    return await reading;
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${error.message}. Nothing was stored.`) : error;
  } finally {
    reader.end();
  }
}
