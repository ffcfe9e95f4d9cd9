import type { Command } from 'commander';
import { loadSettings } from '../../config/configuration';
import { processSurroundings } from '../../config/surroundings';
import type { MigrationClass } from '../migrations';

export function registerBackup(program: Command, addedMigrations?: MigrationClass[]): void {
  const loadMigrations = async (): Promise<MigrationClass[]> =>
    (await import('../migrations')).migrationsWith(addedMigrations);

  program
    .command('backup <file>')
    .description('write a consistent copy of the database to a new SQLite file, also while the service runs')
    .action(async (file: string) => {
      const { DATABASE_URL } = await loadSettings(processSurroundings());
      const { backUp } = await import('./backup');
      warnOfLeftOut(await backUp(DATABASE_URL, file, await loadMigrations()));
      console.log(`Wrote the backup ${file}`);
    });

  program
    .command('restore <file>')
    .description('load a backup into an empty database of any kind, with its ids')
    .action(async (file: string) => {
      const { DATABASE_URL } = await loadSettings(processSurroundings());
      const { restore } = await import('./restore');
      warnOfLeftOut(await restore(file, DATABASE_URL, await loadMigrations()));
      console.log(`Restored ${file}`);
    });
}

function warnOfLeftOut(tables: string[]): void {
  if (tables.length > 0)
    console.error(`warning: left out tables that no migration makes: ${tables.join(', ')}`);
}
