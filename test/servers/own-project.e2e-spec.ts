// Follows "Your own project" of docs/extending.md, with the packed package.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { startMailServer } from '../mail/mail-server';
import { filesOf, ROOT } from '../package/guide';
import { countStatuses, times } from '../support/client';
import { SERVERS } from '../support/databases';
import { allowUndocumented } from '../support/openapi-check';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually } from '../support/waiting';

let project: Site;
let migrationName: string;
const run = (command: string, ...args: string[]) =>
  promisify(execFile)(command, args, {
    cwd: project.folder,
    env: { PATH: process.env.PATH, HOME: project.folder },
  });
const build = () => run('node', 'node_modules/typescript/bin/tsc', '--incremental');

/** As `npm install` would, but without the network: the project gets only what the package says that it needs. */
async function install() {
  const { stdout } = await run('npm', 'pack', ROOT, '--ignore-scripts', '--silent');
  const installed = project.path('node_modules/coding-events-api');
  mkdirSync(installed, { recursive: true });
  await run('tar', '-xzf', stdout.trim(), '--strip-components=1', '-C', installed);
  const { dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), 'typescript', '@types/node']) {
    mkdirSync(dirname(project.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), project.path(`node_modules/${name}`));
  }
}

beforeAll(async () => {
  allowUndocumented({ fields: ['talks'] });
  project = new Site();
  await install();
  const files = filesOf('extending.md');
  for (const [path, code] of files)
    if (!path.startsWith('test/')) project.write(path, code.replaceAll('../core', 'coding-events-api'));
  cpSync(join(ROOT, 'test/package/project/stamps.module.ts.txt'), project.path('src/stamps.module.ts'));
  const main = `import { StampsModule } from './stamps.module';\n${files.get('src/main.ts')}`.replace(
    '[TalksModule',
    '$&, StampsModule',
  );
  project.write('src/main.ts', main);
  await build();

  const { stdout } = await run('node', 'dist/main.js', 'migration', 'generate', 'talks');
  migrationName = /add (\w+) to the migrations/.exec(stdout)?.[1] as string;
  const [file] = readdirSync(project.path('src/migrations'));
  project.write(
    'src/main.ts',
    `import { ${migrationName} } from './migrations/${file.replace('.ts', '')}';\n${main.replace('[]', `[${migrationName}]`)}`,
  );
  await build();
}, 600_000);

async function siteOfProject(server: string, env = {}) {
  const site = await Site.create({ AUTH_SECRET, TALKS_PER_EVENT: '2', ...env }, server);
  return Object.assign(site, { main: project.path('dist/main.js') });
}

it.each([['SQLite', 'sqlite'], ...Object.entries(SERVERS)])(
  'runs every hook on %s, and backs up and restores',
  async (_name, server) => {
    const mail = await startMailServer();
    const [site, other] = [await siteOfProject(server, mail.env), await siteOfProject(server)];
    const api = await site.spawn();
    const [owner, member] = [await signIn(api, 'owner'), await signIn(api, 'member')];
    const events = await times(8, () => owner.createEvent({ date: '2099-01-01' }));

    const talks = `${events[0].links.self}/talks`;
    expect((await member.post(talks, { title: 'Uninvited' })).status).toBe(403);
    expect(countStatuses(await times(5, () => owner.post(talks, { title: 'Crabs 🦀' })))).toEqual({
      201: 2,
      409: 3,
    });
    expect((await api.read(events[0].links.self)).talks).toMatchObject([
      { title: 'Crabs 🦀' },
      { title: 'Crabs 🦀' },
    ]);
    expect((await owner.read('/api/me/data')).talks).toHaveLength(2);

    expect(countStatuses(await times(8, (index) => member.post(events[index].links.members)))).toEqual({
      201: 3,
      409: 5,
    });
    expect((await member.read('/api/me/data')).stamps).toBe(3);
    expect(await member.read('/api/stamps')).toMatchObject({ all: 3, name: 'member', byPath: 'EventEditor' });
    await eventually(async () => {
      const { ticks, heard } = await api.read('/api/stamps');
      return ticks > 1 && heard.includes('member.joined');
    });
    const stampMails = () => mail.mails.filter(({ subject }) => subject === 'A new stamp');
    await eventually(async () => stampMails().length === 3);

    const stored = await api.read('/api/events');
    expect((await site.run(['backup', 'backup.sqlite'])).status).toBe(0);
    expect((await other.run(['restore', site.path('backup.sqlite')])).status).toBe(0);
    const restored = await other.spawn();
    expect(await restored.read('/api/events')).toEqual(stored);
    for (const user of ['member', 'owner'])
      expect((await (await signIn(restored, user)).delete('/api/me')).status).toBe(204);
    expect(await restored.read('/api/stamps')).toMatchObject({ all: 0, name: null });
    expect(await other.sql('SELECT added_by_id FROM talks')).toEqual([
      { added_by_id: null },
      { added_by_id: null },
    ]);
    expect(stampMails()).toHaveLength(3);

    await expect(other.start()).rejects.toThrow(new RegExp(`newer release.*module.*${migrationName}`));
  },
);

it('has the modules in every command', async () => {
  const site = await siteOfProject('sqlite');
  expect(JSON.parse((await site.run(['config', '--json'])).stdout).TALKS_PER_EVENT.value).toBe('2');
  site.write('events.csv', 'title,date\nAn imported evening,2031-01-01\n');
  expect((await site.run(['import', 'events.csv'])).status).toBe(0);
  expect(await site.sql("SELECT name FROM follower_state WHERE name LIKE 'every%'")).toEqual([]);
  expect((await site.run(['migration', 'generate', 'again'])).stderr).toContain('match the entities already');

  const sandbox = await site.spawn({}, ['sandbox', 'events.csv']);
  const admin = sandbox.as((await sandbox.post('/sandbox/tokens', { user: 'ada', admin: true })).body.token);
  expect((await admin.post('/api/events/1/talks', { title: 'For a moment' })).status).toBe(201);
  await sandbox.post('/sandbox/reset');
  expect((await sandbox.read('/api/events/1')).talks).toBeNull();
  await sandbox.command.kill('SIGTERM');
});

it('starts nothing when it is imported', async () => {
  project.write('.env', 'FROM_THE_FILE=1');
  const before = readdirSync(project.folder);
  const { stdout } = await run(
    'node',
    '-p',
    "require('coding-events-api').run.name + ' ' + process.env.FROM_THE_FILE",
  );
  expect([stdout, readdirSync(project.folder)]).toEqual(['run undefined\n', before]);
});
