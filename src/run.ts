import 'reflect-metadata';
import type { DynamicModule, INestApplicationContext } from '@nestjs/common';
import { Command } from 'commander';
import { registerAuth } from './auth/auth.command';
import { packageVersion } from './common/package-version';
import { runProgram } from './common/run-program';
import { registerConfig } from './config/config.command';
import { askForDatabaseNotice } from './config/database-notice';
import { registerSecrets } from './config/secrets.command';
import type { Surroundings } from './config/surroundings';
import { registerBackup } from './database/backup/backup.command';
import { registerMigration } from './database/drafting/migration.command';
import type { Additions } from './extended-app.module';
import { registerImport } from './imports/import.command';
import { registerMail } from './mail/mail.command';
import { registerSandbox } from './sandbox/sandbox.command';
import { registerServe } from './serve.command';
import { registerWording } from './wording/wording.command';

/** These commands do not print which database they use: `serve` logs it, and the others use none. */
const WITHOUT_DATABASE_NOTICE = [
  'serve',
  'config',
  'secrets',
  'auth',
  'token',
  'wording',
  'migration',
  'sandbox',
  'mail',
];

/** The whole command line, with a project's own modules and migrations. It ends the process when it is done. */
export function run(additions: Additions = {}): Promise<never> {
  const program = new Command('coding-events')
    .description('A REST service that publishes coding events. With no command, it serves.')
    .version(packageVersion())
    .showHelpAfterError('(add --help for usage)')
    .enablePositionalOptions()
    .exitOverride()
    .hook('preSubcommand', (_program, command) => {
      if (!WITHOUT_DATABASE_NOTICE.includes(command.name())) askForDatabaseNotice();
    });

  // Nest and the modules take long to load, so each command loads them only if it needs them.
  const loadRoot = async (): Promise<DynamicModule> =>
    (await import('./extended-app.module')).ExtendedAppModule.register(additions);
  const openApp = async (surroundings: Surroundings): Promise<INestApplicationContext> =>
    (await import('./create-app')).createContext(surroundings, await loadRoot());

  registerServe(program, loadRoot);
  registerSandbox(program, additions);
  registerConfig(program, loadRoot);
  registerSecrets(program);
  registerWording(program, loadRoot);
  registerMail(program);
  registerAuth(program, openApp);
  registerImport(program, () => loadRoot().then(() => ({ createContext: openApp })));
  registerBackup(program, additions.migrations);
  registerMigration(program, openApp);

  return runProgram(program, 'serve');
}
