#!/usr/bin/env node
import 'reflect-metadata';
import { Command } from 'commander';
import { registerAuth } from './auth/auth.command';
import { packageVersion } from './common/package-version';
import { runProgram } from './common/run-program';
import { registerConfig } from './config/config.command';
import { askForDatabaseNotice } from './config/database-notice';
import { registerSecrets } from './config/secrets.command';
import { registerBackup } from './database/backup/backup.command';
import { registerImport } from './imports/import.command';
import { registerServe } from './serve.command';
import { registerWording } from './wording/wording.command';

/** These use no database, but for `serve`, which names its own in its log. */
const WITHOUT_DATABASE_NOTICE = ['serve', 'config', 'secrets', 'auth', 'token', 'wording'];

const program = new Command('coding-events')
  .description('A REST service that publishes coding events. With no command, it serves.')
  .version(packageVersion())
  .showHelpAfterError('(add --help for usage)')
  .enablePositionalOptions()
  .exitOverride()
  .hook('preSubcommand', (_program, command) => {
    if (!WITHOUT_DATABASE_NOTICE.includes(command.name())) askForDatabaseNotice();
  });

const openApp: Parameters<typeof registerAuth>[1] = async (surroundings) =>
  (await import('./create-app')).createContext(surroundings);

registerServe(program);
registerConfig(program, () => import('./app.module'));
registerSecrets(program);
registerWording(program, () => import('./app.module'));
registerAuth(program, openApp);
registerImport(program, () => import('./create-app'));
registerBackup(program);

void runProgram(program, 'serve');
