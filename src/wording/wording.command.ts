import type { Command } from 'commander';
import { loadSettings } from '../config/configuration';
import { processSurroundings } from '../config/surroundings';
import { CATALOGUE, importAllSections } from './catalogue';

/** `importModules` is needed because modules declare their sentences when they are imported. */
export function registerWording(program: Command, importModules: () => Promise<unknown>): void {
  program
    .command('wording')
    .description('print every sentence of mails and pages as JSON, to start a WORDING_FILE from')
    .option('--original', 'ignore WORDING_FILE')
    .action(async ({ original }: { original?: boolean }) => {
      await importModules();
      await printWording(original);
    });
}

async function printWording(isOriginal = false): Promise<void> {
  const { createWording } = await import('./wording.module');
  const { WordingSettings } = await import('./wording.settings');
  const { LOCALE, WORDING_FILE } = Object.assign(
    new WordingSettings(),
    await loadSettings(processSurroundings()),
  );
  const wording = createWording({ LOCALE, WORDING_FILE: isOriginal ? undefined : WORDING_FILE });
  importAllSections();
  const sections = [...CATALOGUE.values()].sort((a, b) => a.name.localeCompare(b.name, 'en'));
  console.log(
    JSON.stringify(Object.fromEntries(sections.flatMap((section) => wording.textsOf(section))), null, 2),
  );
}
