// Follows docs/extending.md in a copy of the project, as a new developer would.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { SERVERS } from '../support/databases';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';

const ROOT = join(__dirname, '../..');

let copy: Site;
const run = (command: string, ...args: string[]) => promisify(execFile)(command, args, { cwd: copy.folder });

beforeAll(async () => {
  copy = new Site();
  for (const name of ['src', '.ci', 'package.json', 'tsconfig.json', 'nest-cli.json'])
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  await run('npx', 'nest', 'generate', 'resource', 'venues');
  cpSync(copy.path('src/venues'), copy.path('src/untouched'), { recursive: true });

  const page = readFileSync(join(ROOT, 'docs/extending.md'), 'utf8');
  for (const [, path, code] of page.matchAll(/```ts\n\/\/ (src\/venues\S+)\n(.*?)```/gs))
    copy.write(path, code);
  rmSync(copy.path('src/venues/dto/update-venue.dto.ts'));
  await run('npm', 'run', 'migration:generate', '--', 'venues');
  await run('npm', 'run', 'build');
}, 600_000);

async function siteOfCopy(server: string) {
  return Object.assign(await Site.create({ VENUE_SEATS: '7' }, server), { main: copy.path('dist/main.js') });
}

it('builds what the generator writes, and lists the module’s setting', async () => {
  expect(readdirSync(copy.path('dist/untouched'))).toContain('venues.controller.js');
  const { stdout } = await (await siteOfCopy('sqlite')).run(['config', '--json']);
  expect(JSON.parse(stdout).VENUE_SEATS).toEqual({ value: '7', source: 'environment' });
});

it.each([['SQLite', 'sqlite'], ...Object.entries(SERVERS)])(
  'serves venues on %s, and backs them up',
  async (_name, server) => {
    const [site, other] = [await siteOfCopy(server), await siteOfCopy(server)];
    const api = await site.spawn();
    const event = await api.createEvent({ capacity: 30 });
    await api.post('/api/venues', { name: 'Crab Shack 🦀', isStepFree: true, eventId: event.id });
    await api.post('/api/venues', { name: 'Attic' });
    expect([await api.read('/api/venues/1'), await api.read('/api/venues/2')]).toMatchObject([
      {
        name: 'Crab Shack 🦀',
        seats: 30,
        isStepFree: true,
        eventId: 1,
        createdAt: expect.stringMatching(/Z$/),
      },
      { seats: 7, isStepFree: false, eventId: null },
    ]);
    const { schemas } = (await api.read('/swagger/v1/swagger.json')).components;
    expect(schemas.CreateVenueDto.properties.name).toMatchObject({ minLength: 1, maxLength: 100 });

    const cancelled = await api.createEvent();
    await api.post('/api/venues', { name: 'Cellar', eventId: cancelled.id });
    await api.patch(cancelled.links.self, { status: 'cancelled' });
    await eventually(async () => (await api.read('/api/venues/3')).eventId === null);

    await api.delete(event.links.self);
    const venue = await api.read('/api/venues/1');
    expect(venue.eventId).toBeNull();
    await site.run(['backup', 'backup.sqlite']);
    await other.run(['restore', site.path('backup.sqlite')]);
    expect(await (await other.spawn()).read('/api/venues/1')).toEqual(venue);
  },
);

it('has nothing more to draft', async () => {
  await expect(run('node', '.ci/generate-migration.mjs', 'again')).rejects.toThrow(
    'match the entities already',
  );
});
