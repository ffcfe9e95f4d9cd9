import type { Command } from 'commander';
import { MASK } from '../common/redact';
import { loadConfiguration } from './configuration';
import { DECLARED_SETTINGS, secretPartsOf } from './setting.decorator';
import type { Settings } from './settings';
import { processSurroundings } from './surroundings';

/** `importModules` is needed because modules declare their settings when they are imported. */
export function registerConfig(program: Command, importModules: () => Promise<unknown>): void {
  program
    .command('config')
    .description('list each setting, its value with secrets masked, and its source')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }) => {
      await importModules();
      await printConfig(json);
    });
}

async function printConfig(asJson = false): Promise<void> {
  const { values, settings } = await loadConfiguration(processSurroundings());
  const rows = [...DECLARED_SETTINGS.keys()].map((name) => {
    const { value = null, source = 'default' } = values.get(name) ?? {};
    const isSecret = secretPartsOf(name, settings[name as keyof Settings]).length > 0;
    return [name, { value: isSecret ? MASK : value, source }] as const;
  });
  if (asJson) return console.log(JSON.stringify(Object.fromEntries(rows), null, 2));
  for (const [name, { value, source }] of rows) {
    console.log(`${name.padEnd(24)} ${(value ?? '(not set)').padEnd(34)} ${source}`);
  }
}
