// Drafts a migration into this checkout, where it is found by its file name, and formats it.
import { spawnSync } from 'node:child_process';

const FOLDER = 'src/database/migrations';
const run = (...words) => spawnSync(process.execPath, words, { stdio: 'inherit' }).status;
const name = process.argv[2] ?? 'schema';

process.exitCode =
  run('dist/main.js', 'migration', 'generate', name, '--folder', FOLDER, '--import-from', './schema') ||
  run('node_modules/prettier/bin/prettier.cjs', '--log-level', 'warn', '--write', FOLDER);
