import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { settle } from '../mail/community';
import { startMailServer } from '../mail/mail-server';
import { startCalendar } from '../sources/following';
import type { Client } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { sample } from './calendars';
import { XLSX } from './workbooks';

// The backup was made by a release that kept HTML in titles and misread workbooks. Its command imported
// town.ics with the tag "file", and the workbooks with the tag "sheet". Its source 1 followed town.ics, with
// "followed-" before each UID and the tag "source". A person imported one more event, and was then erased.
const misread = (name: string) => readFileSync(join(__dirname, 'misread', name));

/** Since that release read it, one entry has got a new UID, and one has really moved. */
const TOWN = `${misread('town.ics')}`.replace('UID:renamed', 'UID:new').replace('0306T18', '0306T19');

let site: Site;
let api: Service;
let admin: Client;
let mail: Awaited<ReturnType<typeof startMailServer>>;
let conditions: unknown;
beforeAll(async () => {
  mail = await startMailServer();
  site = await Site.create({ AUTH_SECRET, OUTBOUND_ALLOW: '127.0.0.1', RATE_LIMIT: '0', ...mail.env });
  site.write('old.sqlite', gunzipSync(misread('backup.sqlite.gz')));
  expect((await site.run(['restore', 'old.sqlite'])).status).toBe(0);
  api = await site.start();
  admin = await signIn(api, 'admin', { admin: true });
  conditions = await site.sql('SELECT conditions FROM sources');
});

/** Someone joins each event with the tag. Then the calendar is taken in twice. Gives the events and the mail. */
async function correct(tag: string, takeIn: () => Promise<object>) {
  const member = await signIn(api, `member-${tag}`);
  for (const { links } of await api.read(`/api/events?tag=${tag}`)) await member.post(links.members);
  await settle(api);
  mail.mails.length = 0;
  await takeIn();
  expect(await takeIn()).toMatchObject({ created: 0, updated: 0, failed: [] });
  await settle(api);
  return { events: await api.read(`/api/events?tag=${tag}`), texts: mail.mails.map(({ text }) => text) };
}

async function editHere(tag: string, fields: object) {
  const [{ links }] = await api.read(`/api/events?tag=${tag}&q=tricks`);
  expect((await admin.patch(links.self, fields)).status).toBe(200);
}

const townEvents = (tag: string, edited: object) => [
  {
    title: 'Q&A night',
    location: 'Hall 2',
    tags: [tag, 'R&D', 'Talks'].sort((a, b) => a.localeCompare(b)),
    going: 1,
  },
  { title: 'Bits & bytes', location: "Clerk's office", status: 'scheduled', going: 1 },
  { url: 'https://example.org/k3x9' },
  edited,
  { title: 'Cats & logs', status: 'scheduled', going: 1 },
  { title: 'Go & Rust', date: '2131-03-06T19:00:00Z' },
  { title: 'Radios', location: 'Tent B', going: 1 },
  { title: 'Debuggers', location: 'Tent A', going: 0 },
];

it('corrects an imported calendar, and mails only of the event that has really moved', async () => {
  await editHere('file', { url: 'https://example.org/ours' });
  const { events, texts } = await correct(
    'file',
    async () => (await admin.import(TOWN, 'text/calendar', '?tag=file')).body,
  );
  expect(events).toMatchObject(
    townEvents('file', { title: 'Tips & tricks', url: 'https://example.org/ours' }),
  );
  expect(texts).toEqual([expect.stringContaining('Go & Rust')]);
  expect(texts[0]).not.toContain('&amp;');
});

it('corrects a source’s events at its next fetch, which is whole, and keeps what was edited here', async () => {
  expect(conditions).toEqual([{ conditions: null }]);
  const edits = { title: 'Our own tricks', url: 'https://example.org/ours' };
  await editHere('source', edits);
  const calendar = await startCalendar();
  calendar.answer = (_request, response) => response.end(TOWN.replaceAll('UID:', 'UID:followed-'));
  const { events, texts } = await correct('source', async () => {
    await admin.patch('/api/sources/1', { url: calendar.address });
    return (await admin.post('/api/sources/1/refresh')).body.report;
  });
  expect(events).toMatchObject(townEvents('source', { ...edits, location: 'Library' }));
  expect(texts).toEqual([expect.stringContaining('Go & Rust')]);

  // A corrected field that is cleared here afterwards is not corrected a second time.
  await admin.patch(events[2].links.self, { url: null });
  await admin.post('/api/sources/1/refresh');
  expect((await api.read(events[2].links.self)).url).toBeNull();
});

it('corrects workbooks, and mails nobody', async () => {
  const files = [
    misread('merged-place.xlsx'),
    ...['1904', 'midnight-end', 'hyperlinks'].map((name) => sample(`${name}.xlsx`)),
  ];
  const { events, texts } = await correct('sheet', async () => {
    const reports: { updated: number }[] = [];
    for (const file of files) reports.push((await admin.import(file, XLSX)).body);
    return reports.find(({ updated }) => updated > 0) ?? reports[0];
  });
  expect(events).toMatchObject([
    { location: 'Library' },
    { title: 'Lexers & more', location: 'Library' },
    { date: '2031-01-14T18:30' },
    {},
    { endDate: '2031-08-16T00:00' },
    { url: 'https://example.org/e/1' },
    { url: 'https://example.org/e/2' },
  ]);
  expect(texts).toEqual([]);
});

it('forgets the importers that were erased before the upgrade', async () => {
  expect(
    await site.sql("SELECT importer_id, calendar FROM import_origins WHERE importer_role = 'person'"),
  ).toEqual([{ importer_id: null, calendar: 'erased' }]);
});
