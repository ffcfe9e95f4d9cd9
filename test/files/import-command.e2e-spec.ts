import { readdirSync, readFileSync } from 'node:fs';
import { startServer } from '../outbound/loopback-server';
import { createAspNetDatabase } from '../support/aspnet';
import { EVENT, idsOf, titlesOf } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually } from '../support/waiting';
import { calendarOf } from './calendars';

let site: Site;
beforeEach(async () => (site = await Site.create()));

const run = (...args: string[]) => site.run(['import', ...args]);
const reportOf = async (...args: string[]) => JSON.parse((await run('--json', ...args)).stdout);

it('imports several files in one report, beside the running service, and exits 1 for a bad row', async () => {
  site.env.TITLE_MIN_LENGTH = '10';
  const api = await site.start();
  site.write(
    'lists/2024.csv',
    'title,date,Talk Deadline\nRust for Beginners,03/04/2025,soon\nFOSDEM,03/04/2025,',
  );
  site.write('feed.ics', calendarOf(['SUMMARY:From a calendar', 'DTSTART:20250101']));
  const args = ['lists/2024.csv', 'feed.ics', '--date-order', 'mdy', '--tag', 'Imported'];
  const report = {
    created: 2,
    updated: 0,
    unchanged: 0,
    failed: [
      { source: 'lists/2024.csv:3', title: 'FOSDEM', message: expect.stringContaining('TITLE_MIN_LENGTH') },
    ],
    warnings: ['lists/2024.csv: ignored the column Talk Deadline'],
  };
  expect(await reportOf(...args, '--dry-run')).toEqual(report);
  expect(await api.read('/api/events')).toEqual([]);

  expect(await run(...args)).toEqual({
    status: 1,
    stdout: expect.stringMatching(
      /^1 row failed: .*TITLE_MIN_LENGTH.*\n {2}lists\/2024.csv:3 {2}FOSDEM\n2 created, 0 updated, 0 unchanged, 1 failed\n$/,
    ),
    stderr: `${site.databaseNotice}warning: lists/2024.csv: ignored the column Talk Deadline\n`,
  });
  expect(await api.read('/api/events?tag=imported')).toMatchObject([
    { date: '2025-03-04' },
    { date: '2025-01-01' },
  ]);
  expect(await run('feed.ics')).toEqual({
    status: 0,
    stdout: '0 created, 0 updated, 1 unchanged, 0 failed\n',
    stderr: site.databaseNotice,
  });
});

it('stores nothing of a call if one file cannot be read', async () => {
  site.write('good.json', JSON.stringify([EVENT]));
  expect(await run('good.json', 'missing.csv')).toEqual({
    status: 1,
    stdout: '',
    stderr: `${site.databaseNotice}error: missing.csv cannot be read: there is no such file or folder. Nothing was stored.\n`,
  });
  expect(await (await site.start()).read('/api/events')).toEqual([]);
});

it('creates no database for a dry run, nor for an import that fails', async () => {
  const bare = new Site();
  bare.write('good.csv', 'title,date\nGo,2031-03-04');
  bare.write('bad.csv', 'title,date\nGo,soon');
  const results = await Promise.all(
    [['good.csv', '--dry-run'], ['bad.csv'], ['good.csv', 'missing.csv']].map((args) =>
      bare.run(['import', ...args]),
    ),
  );
  expect(results).toMatchObject([
    { status: 0, stdout: expect.stringContaining('1 created') },
    { status: 1 },
    { status: 1 },
  ]);
  expect(readdirSync(bare.folder).sort()).toEqual(['bad.csv', 'good.csv']);
});

it('fetches an address, takes --column and --include-private, and shows no more of the address than its host', async () => {
  const { url, port } = await startServer((request, response) =>
    response
      .writeHead(request.url === '/secret' ? 200 : 404)
      .end('Was,Wann,Link,Private\nGo,2031-03-04,/go,yes'),
  );
  const flags = ['--column', 'Was=title', '--column', 'Wann=date', '--include-private'];
  expect(await reportOf(`${url}/secret`, ...flags)).toMatchObject({ created: 1 });
  expect(await site.sql('SELECT title, url FROM events')).toEqual([{ title: 'Go', url: `${url}/go` }]);
  expect((await run(`${url}/secret/other`)).stderr).toContain(
    `error: 127.0.0.1:${port} cannot be fetched: the server answered 404.`,
  );
});

it('gives the events to the USER of --owner', async () => {
  site.write('events.json', JSON.stringify([EVENT]));
  expect((await run('events.json', '--owner', 'sam')).stderr).toContain('needs tokens to be on');
  site.env.AUTH_SECRET = AUTH_SECRET;
  await run('events.json', '--owner', 'sam');
  expect(await (await signIn(await site.start(), 'sam')).read('/api/me/events')).toMatchObject([EVENT]);
});

it('does not let --owner match another person’s events', async () => {
  site.env.AUTH_SECRET = AUTH_SECRET;
  const api = await site.start();
  const hers = await (await signIn(api, 'ada')).createEvent();
  site.write('events.json', JSON.stringify([{ ...hers, description: 'Taken over' }]));
  expect(await reportOf('events.json', '--owner', 'sam')).toMatchObject({ created: 1, updated: 0 });
  expect(await api.read(hers.links.self)).toEqual(hers);
});

it('ends with every event once when it is killed halfway and run again, while the service writes', async () => {
  const api = await site.start();
  const rows = Array.from({ length: 15_000 }, (_, index) => `Imported event ${index},2025-01-01`);
  site.write('many.csv', ['title,date', ...rows].join('\n'));
  const importing = site.launch(['import', 'many.csv']);
  await eventually(async () => (await api.read('/api/events?limit=1')).length);
  await api.createEvent();
  await importing.kill('SIGKILL');

  const { created, unchanged } = await reportOf('many.csv');
  expect(Math.min(created, unchanged)).toBeGreaterThan(0);
  const titles = titlesOf(await api.read('/api/events'));
  expect([titles.length, new Set(titles).size]).toEqual([15_001, 15_001]);
});

describe('the ASP.NET service’s database', () => {
  const ROWS = [
    [2, 'Halloween Hackathon!', 'a'.repeat(1000), '2020-10-31 00:00:00'],
    [5, ' Short ', null, '2020-04-20 09:30:00.5'],
    [6, ' Short ', null, '2020-04-20 09:30:00.5'],
    [9, 'deleted', '', '2020-01-01 00:00:00'],
  ];
  const files = () =>
    readdirSync(site.folder)
      .filter((name) => name.startsWith('sqlite.db'))
      .map((name) => [name, readFileSync(site.path(name)).toString('base64')]);

  it('comes whole, with its ids and its -wal file, and is left as it was', async () => {
    await createAspNetDatabase(site, ROWS);
    const before = files();
    expect(await reportOf('sqlite.db')).toEqual({
      created: 3,
      updated: 0,
      unchanged: 0,
      failed: [],
      warnings: [],
    });
    expect(await reportOf('sqlite.db')).toMatchObject({ created: 0, updated: 0, unchanged: 3 });
    expect(files()).toEqual(before);

    const api = await site.start();
    const twin = { title: ' Short ', description: '', date: '2020-04-20T09:30:00.5' };
    expect(await api.read('/api/events')).toMatchObject([
      { id: 2, description: 'a'.repeat(1000), date: '2020-10-31' },
      { id: 5, ...twin },
      { id: 6, ...twin },
    ]);
    expect((await api.createEvent()).id).toBe(10);
  });

  it('gets new ids, with a warning, where there has been an event before', async () => {
    const api = await site.start();
    await api.delete((await api.createEvent()).links.self);
    await createAspNetDatabase(site, ROWS);
    expect((await reportOf('sqlite.db')).warnings).toEqual([expect.stringContaining('new ids')]);
    expect(idsOf(await api.read('/api/events'))).toEqual([2, 3, 4]);
  });
});
