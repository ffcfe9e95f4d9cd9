// Follows docs/adding-a-field.md in a copy of the project.
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { MEETUP } from '../series/meetup';
import { EVENT, times } from '../support/client';
import { SERVERS } from '../support/databases';
import { Site } from '../support/site';

const ROOT = join(__dirname, '../..');
const page = readFileSync(join(ROOT, 'docs/adding-a-field.md'), 'utf8').replace(/^ {3}/gm, '');
const STEPS = [...page.matchAll(/```diff\n\/\/ (\S+)\n (.*?)\n(.*?)```/gs)].map(([, path, line, added]) => ({
  path,
  line: `${line}\n`,
  added: added.replace(/^\+/gm, ''),
}));

let copy: Site;
let complaints: string;
const run = (command: string, ...args: string[]) => promisify(execFile)(command, args, { cwd: copy.folder });

function follow({ path, line, added }) {
  const text = readFileSync(copy.path(path), 'utf8');
  if (!text.includes(line)) throw new Error(`${path} no longer has the line ${line}`);
  copy.write(
    path,
    text.replace(line, () => line + added),
  );
}

beforeAll(async () => {
  copy = new Site();
  for (const name of ['src', '.ci', 'package.json', 'tsconfig.json', 'nest-cli.json'])
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  follow(STEPS[0]);
  complaints = (await run('npx', 'tsc', '--noEmit').catch((failure) => failure)).stdout;
  STEPS.slice(1).forEach(follow);
  await run('npm', 'run', 'migration:generate', '--', 'step-free');
  await run('npm', 'run', 'build');
}, 600_000);

it('does not build with the rule alone, and names each class that needs a line', () => {
  for (const name of ['CodingEvent', 'Series', 'EventDto'])
    expect(complaints).toContain(`Class '${name}' incorrectly implements`);
});

it.each([['SQLite', 'sqlite'], ...Object.entries(SERVERS)])(
  'has the field and the filter on %s',
  async (_name, server) => {
    const { url } = await Object.assign(await Site.create({}, server), {
      main: copy.path('dist/main.js'),
    }).spawn();
    // The test client would refuse a field that the committed OpenAPI document lacks.
    const send = async (method: string, path: string, body?: unknown, type = 'application/json') => {
      const text = typeof body === 'string' ? body : JSON.stringify(body);
      const response = await fetch(url + path, { method, body: text, headers: { 'content-type': type } });
      expect(response.status).toBeLessThan(300);
      return path.includes('.csv')
        ? response.text()
        : (response.json() as Promise<ReturnType<typeof JSON.parse>>);
    };
    const valuesAt = async (path: string) => (await send('GET', path)).map(({ isStepFree }) => isStepFree);

    await send('POST', '/api/events', { ...EVENT, location: 'Attic', isStepFree: false });
    expect(await send('PUT', '/api/events/1', { ...EVENT, location: 'Attic' })).toMatchObject({
      isStepFree: false,
    });

    const series = {
      ...MEETUP,
      date: '2999-01-01',
      endDate: null,
      location: 'Hall',
      repeat: 'FREQ=WEEKLY;COUNT=2',
    };
    expect(await send('POST', '/api/series', { ...series, isStepFree: false })).toMatchObject({
      isStepFree: false,
    });
    expect(await valuesAt('/api/series/1/events')).toEqual([false, false]);
    await send('PATCH', '/api/series/1', { isStepFree: true });
    expect(await valuesAt('/api/series/1/events')).toEqual([true, true]);

    const sheet = await send('GET', '/api/events.csv');
    expect(sheet).toMatch(/,isStepFree\r\n.*,false\r\n/);
    await send('PATCH', '/api/events/1', { isStepFree: null });
    expect(await send('POST', '/api/imports', sheet, 'text/csv')).toMatchObject({ updated: 1, warnings: [] });
    expect(await valuesAt('/api/events')).toEqual([false, true, true]);

    const lists = await times(100, (index) =>
      valuesAt(`/api/events?limit=5&location=${index % 2 ? 'Hall' : 'Attic'}`),
    );
    expect(lists).toEqual(lists.map((_list, index) => (index % 2 ? [true, true] : [false])));
  },
);
