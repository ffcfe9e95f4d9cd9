import type { Command } from 'commander';
import { checkedAs } from '../config/flags';
import { readLocalSources } from '../config/read-sources';
import { DEFAULT_SOURCE, mergeLayers } from '../config/setting-names';
import { processSurroundings } from '../config/surroundings';
import { validateSome } from '../config/validate-settings';
import type { Additions } from '../extended-app.module';
import { SAMPLE_ADMIN } from './sandbox-settings';

interface SandboxFlags {
  empty?: boolean;
  port?: string;
}

export function registerSandbox(program: Command, additions: Additions): void {
  program
    .command('sandbox')
    .description(
      'run the service on a temporary database, with tokens and a mailbox, to try it or to test a client',
    )
    .argument('[file...]', 'files to import, in place of the sample group')
    .option('--empty', 'start with no events')
    .option('--port <number>', 'in place of PORT; 0 takes a free port', checkedAs('PORT'))
    .action(async (files: string[], flags: SandboxFlags, command: Command) => {
      if (flags.empty && files.length > 0) command.error('error: give files or --empty, not both');
      await runSandbox(files, flags, additions);
    });
}

async function runSandbox(
  files: string[],
  { empty, port }: SandboxFlags,
  additions: Additions,
): Promise<void> {
  // The signal handlers are registered first, so that an early Ctrl-C also removes the database. Under npm, one Ctrl-C
  // arrives twice.
  const signalled = new Promise<string>((resolve) =>
    process.on('SIGINT', resolve).on('SIGTERM', resolve).on('SIGHUP', resolve),
  );
  // The modules declare their settings as they are imported, so this comes before the settings are read.
  const { openSandbox } = await import('./open-sandbox');
  const sandbox = await openSandbox({ ...additions, files, empty, settings: localSettings(port) });
  const { url } = sandbox;
  const hasSample = files.length === 0 && !empty;
  console.log(
    [
      `Coding Events API is listening on ${url}`,
      '  This is a sandbox. Its data goes when it stops, and it sends no mail.',
      ...(hasSample ? [`  Site           ${url}/`] : []),
      `  Documentation  ${url}/swagger`,
      `  Mailbox        ${url}/sandbox/mail`,
      ...(hasSample ? [`  Admin          sign in as ${SAMPLE_ADMIN}; the code is in the mailbox`] : []),
      `  A token        curl ${url}/sandbox/tokens -H 'Content-Type: application/json' -d '{"user": "admin", "admin": true}'`,
    ].join('\n'),
  );
  await sandbox.stop(await signalled);
}

/** The settings of the flag, the environment and the files. The secret store and the vault are not read. */
function localSettings(port?: string): Record<string, string> {
  const { weak, strong } = readLocalSources(processSurroundings({ PORT: port }));
  const values = mergeLayers([...weak, ...strong]);
  const given = [...values].filter(([, { source }]) => source !== DEFAULT_SOURCE);
  return {
    ...Object.fromEntries(given.map(([name, { value }]) => [name, value])),
    PORT: String(validateSome(values, 'PORT').PORT),
  };
}
