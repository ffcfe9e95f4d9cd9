import type { DynamicModule } from '@nestjs/common';
import type { Command } from 'commander';
import { keepHeapSmall } from './common/heap';
import { nameOfDatabase } from './config/database-notice';
import { checkedAs } from './config/flags';
import { Settings } from './config/settings';
import { processSurroundings } from './config/surroundings';
import { listen } from './http/listen';

interface ServeFlags {
  port?: string;
  host?: string;
}

export function registerServe(program: Command, loadRoot: () => Promise<DynamicModule>): void {
  program
    .command('serve')
    .description('run the service (the default)')
    .option('--port <number>', 'in place of PORT', checkedAs('PORT'))
    .option('--host <address>', 'in place of HOST', checkedAs('HOST'))
    .action(async (flags: ServeFlags) => serve(await loadRoot(), flags));
}

async function serve(root: DynamicModule, { port, host }: ServeFlags): Promise<void> {
  const { createApp } = await import('./create-app');
  const { Logger } = await import('@nestjs/common');
  const app = await createApp(processSurroundings({ PORT: port, HOST: host }), root);
  const settings = app.get(Settings);
  const listener = await listen(app, settings);
  keepHeapSmall();
  // The handlers stay registered after the first signal, because under npm one Ctrl-C arrives twice.
  const signalled = new Promise<string>((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  Logger.log(`database: ${nameOfDatabase(settings.DATABASE_URL)}`, 'Database');
  console.log(greeting(listener.url, settings));
  await listener.stop(await signalled);
}

function greeting(url: string, settings: Settings): string {
  const home = `${settings.PUBLIC_URL ?? url}/`;
  return [
    `Coding Events API is listening on ${url}`,
    ...(settings.SITE === 'on'
      ? [`  Site           ${home}`, `  Documentation  ${home}swagger`]
      : [`  Documentation  ${home}`]),
    `  Database       ${nameOfDatabase(settings.DATABASE_URL)}`,
    `  Access         ${settings.usesTokens ? 'anyone may read; writing needs a token' : 'open: anyone who can connect may write'}`,
  ].join('\n');
}
