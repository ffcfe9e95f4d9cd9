// Tests start the built command, so dist/ must be current. A build takes longer than many suites, so it is skipped
// when nothing that goes into it has changed since the last one.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

const BUILT = 'dist/main.js';
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'nest-cli.json'];

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0;
// Folders count too: deleting a file changes its folder.
const sources = ['src', ...readdirSync('src', { recursive: true }).map((path) => join('src', path))];

const builtAt = changedAt(BUILT);
if ([...SETTINGS, ...sources].some((path) => changedAt(path) >= builtAt)) {
  const { status } = spawnSync('npm run --silent build', { shell: true, stdio: 'inherit' });
  if (status !== 0) {
    // The compiler writes its output even when it finds errors. That output must not pass for a good build.
    rmSync(BUILT, { force: true });
    process.exitCode = 1;
  }
}
