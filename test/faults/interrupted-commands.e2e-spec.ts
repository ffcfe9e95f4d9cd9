import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';

const MAIN = join(__dirname, '../../dist/main.js');
const STORE = '.microsoft/usersecrets/coding-events-api';

let site: Site;
const filesIn = (folder: string) => readdirSync(site.path(folder));
const runWithFileLimit = (bytes: number, ...args: string[]) =>
  spawnSync('prlimit', [`--fsize=${bytes}`, process.execPath, MAIN, ...args], {
    cwd: site.folder,
    env: { ...site.env, PATH: process.env.PATH },
    encoding: 'utf8',
  });

describe('a database that takes a while to copy', () => {
  beforeAll(async () => {
    site = await Site.create({}, 'sqlite');
    await (await site.start()).stop();
    await site.sql(`WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 200000)
      INSERT INTO tags (name, folded_name) SELECT 'Tag ' || n, 'tag ' || n FROM numbers`);
    for (const folder of ['backups', 'tmp']) mkdirSync(site.path(folder));
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('leaves nothing of a backup after %s', async (signal) => {
    const command = site.launch(['backup', 'backups/today.sqlite']);
    await eventually(() => filesIn('backups').length > 0);
    await command.kill(signal);
    expect([command.child.signalCode, filesIn('backups')]).toEqual([signal, []]);
  });

  it('leaves nothing of a backup that does not fit on the disk', () => {
    const { status, stderr } = runWithFileLimit(500_000, 'backup', 'backups/today.sqlite');
    expect([status, filesIn('backups')]).toEqual([1, []]);
    expect(stderr).toContain('error: cannot write to backups/today.sqlite: the disk is full');
  });

  it('leaves no working copy of an interrupted restore', async () => {
    const env = { DATABASE_URL: 'sqlite:restored.sqlite', TMPDIR: site.path('tmp') };
    const command = site.launch(['restore', 'events.sqlite'], env);
    await eventually(() => filesIn('tmp').length > 0);
    await command.kill('SIGINT');
    expect([command.child.signalCode, filesIn('tmp')]).toEqual(['SIGINT', []]);
  });

  it('leaves no working copy when SQLite adds a file to it during the clean-up', async () => {
    const latecomer = site.write(
      'latecomer.cjs',
      `const fs = require('node:fs');
      const { unlinkSync } = fs;
      let isFirst = true;
      fs.unlinkSync = (path) => {
        unlinkSync(path);
        if (isFirst) fs.writeFileSync(path + '-late', '');
        isFirst = false;
      };`,
    );
    const command = site.launch(['restore', 'events.sqlite'], {
      DATABASE_URL: 'sqlite:restored-again.sqlite',
      TMPDIR: site.path('tmp'),
      NODE_OPTIONS: `--require ${latecomer}`,
    });
    await eventually(() => filesIn('tmp').some((folder) => filesIn(`tmp/${folder}`).length > 0));
    await command.kill('SIGINT');
    expect([command.child.signalCode, filesIn('tmp')]).toEqual(['SIGINT', []]);
  });
});

describe('the secret store', () => {
  const stored = () => JSON.parse(readFileSync(site.path(`${STORE}/secrets.json`), 'utf8'));
  beforeEach(() => {
    site = new Site();
    site.write(`${STORE}/secrets.json`, '{ "OLD": "kept" }');
  });

  it('stays as it was when the new one does not fit on the disk', () => {
    expect(runWithFileLimit(100, 'secrets', 'set', 'NEW', 'x'.repeat(500)).status).toBe(1);
    expect([filesIn(STORE), stored()]).toEqual([['secrets.json'], { OLD: 'kept' }]);
  });

  it('is written whole when Ctrl-C arrives between the draft and its renaming', async () => {
    const interrupter = site.write(
      'interrupter.cjs',
      `const fs = require('node:fs');
      const { renameSync } = fs;
      fs.renameSync = (...paths) => (process.kill(process.pid, 'SIGINT'), renameSync(...paths));`,
    );
    await site.run(['secrets', 'set', 'NEW', 'value'], { NODE_OPTIONS: `--require ${interrupter}` });
    expect([filesIn(STORE), stored()]).toEqual([['secrets.json'], { OLD: 'kept', NEW: 'value' }]);
  });
});
