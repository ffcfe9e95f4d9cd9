import fc from 'fast-check';
import { gunzipSync } from 'node:zlib';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Client, idsOf, titlesOf } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { calendarOf, inDays, sample, typeOf, withHeader } from './calendars';

let site: Site;
let api: Service;
beforeEach(async () => {
  site = await Site.create();
  api = await site.start();
});

const entry = (uid: string, title: string, days: number, ...more: string[]) => [
  `UID:${uid}`,
  `SUMMARY:${title}`,
  `DTSTART:${inDays(days)}`,
  ...more,
];
const sendAs = async (client: Client, file: string) => (await client.import(file, 'text/calendar')).body;
const send = (...events: string[][]) => sendAs(api, calendarOf(...events));
const sendNamed = (name: string, ...events: string[][]) =>
  sendAs(api, withHeader(calendarOf(...events), `X-WR-CALNAME:${name}`));
const sendSample = async (name: string, client: Client = api) =>
  (await client.import(sample(name), typeOf(name))).body;
const stored = () => api.read('/api/events');
const statuses = async () => (await stored()).map(({ status }) => status[0]).join('');

it.each([
  ['new-uid', 1],
  ['reused-uid', 2],
])('makes of %s and its later copy %i events', async (name, count) => {
  for (const copy of [1, 2, 2, 1]) await sendSample(`${name}-${copy}.ics`);
  expect(await stored()).toHaveLength(count);
});

it('takes a UID of another calendar for the same event where the title or the start is the same', async () => {
  await sendNamed('A', entry('1', 'One', 1), entry('2', 'Two', 2), entry('3', 'Three', 3));
  expect(
    await sendNamed('B', entry('1', 'One', 11), entry('2', 'Other', 2), entry('3', 'Other', 13)),
  ).toMatchObject({ created: 1, updated: 2 });
  expect(await sendNamed('A', entry('3', 'Renamed and moved', 23))).toMatchObject({ created: 0, updated: 1 });
  expect(titlesOf(await stored())).toEqual(['One', 'Other', 'Renamed and moved', 'Other']);
});

it('keeps 18:00 in two zones apart, though a stored event that floats fits both', async () => {
  const sendTimes = async (...zones: string[]) =>
    (
      await api.import(
        `title,date${zones.map((zone) => `\nGo,2031-03-04T18:00${zone}`).join('')}`,
        'text/csv',
      )
    ).body;
  await sendTimes('');
  expect(await sendTimes('+01:00', '-08:00')).toMatchObject({ created: 1, updated: 1 });
  expect(await sendTimes('+01:00', '-08:00')).toMatchObject({ created: 0, unchanged: 2 });
});

it('takes a new UID for a stored event only in its calendar, and only once the former is gone', async () => {
  await sendNamed('A', entry('old', 'Coffee', 1, 'LOCATION:Here'));
  expect(await sendNamed('B', entry('b', 'Coffee', 1))).toMatchObject({ created: 1 });
  expect(await sendNamed('A', entry('new', 'Coffee', 1, 'LOCATION:There'))).toMatchObject({
    created: 0,
    updated: 1,
  });
  expect(await sendNamed('A', entry('twin', 'Coffee', 1), entry('new', 'Coffee', 1))).toMatchObject({
    created: 1,
    unchanged: 1,
  });
});

it('lets no earlier revision undo a later one', async () => {
  await send(entry('1', 'Later', 2, 'SEQUENCE:2'));
  expect(await send(entry('1', 'Earlier', 1, 'SEQUENCE:1'))).toMatchObject({
    unchanged: 1,
    warnings: [expect.stringContaining('later revision')],
  });
  expect(titlesOf(await stored())).toEqual(['Later']);
});

it('lets no earlier revision of a series cancel the dates of a later one', async () => {
  await send(entry('s', 'Club', 2, 'SEQUENCE:2', 'RRULE:FREQ=WEEKLY;COUNT=3'));
  await send(entry('s', 'Club', 2, 'SEQUENCE:1', 'RRULE:FREQ=WEEKLY;COUNT=2'));
  expect(await statuses()).toBe('sss');
});

it('follows a calendar that has changed its name', async () => {
  await sendNamed('Old', entry('1', 'One', 1));
  await sendNamed('New', entry('1', 'One', 1));
  expect(await sendNamed('New', entry('1', 'Renamed and moved', 2))).toMatchObject({
    created: 0,
    updated: 1,
  });
});

it('keeps apart the entries that share a UID, as they move, come and go', async () => {
  await send(entry('t', 'A', 1), entry('t', 'B', 2), entry('t', 'Weekly', 3), entry('t', 'Weekly', 4));
  const report = await send(
    entry('t', 'Weekly', 4),
    entry('t', 'Weekly', 5),
    entry('t', 'B', 6),
    entry('t', 'C', 7),
  );
  expect(report).toMatchObject({ created: 2, updated: 1, unchanged: 1 });
  expect(titlesOf(await stored())).toEqual(['A', 'B', 'Weekly', 'Weekly', 'Weekly', 'C']);
});

it('moves the dates of a series, cancels the coming one that it has lost, and schedules that again', async () => {
  await sendSample('moved-series-1.ics');
  expect(await sendSample('moved-series-2.ics')).toMatchObject({ created: 0, updated: 4 });
  expect((await stored()).map(({ date }) => date.slice(8, 13))).toEqual(['07T19', '14T19', '21T19', '28T18']);
  expect(await statuses()).toBe('sssc');
  expect(await sendSample('moved-series-2.ics')).toMatchObject({ updated: 0, unchanged: 3, warnings: [] });
  await sendAs(api, sample('moved-series-2.ics').toString().replace('COUNT=3', 'COUNT=4'));
  expect(await statuses()).toBe('ssss');
});

it('moves a series across midnight in UTC by the days of its own zone', async () => {
  const at = (time: string) => [
    'UID:s',
    'SUMMARY:Daily',
    `DTSTART;TZID=America/Los_Angeles:${inDays(5, time)}`,
    'RRULE:FREQ=DAILY;COUNT=3',
  ];
  await send(at('T120000'));
  expect(await send(at('T190000'))).toMatchObject({ created: 0, updated: 3 });
});

it('keeps the event of a single date that becomes a series, and back', async () => {
  await send(entry('s', 'Club', 5));
  expect(await send(entry('s', 'Club', 5, 'RRULE:FREQ=WEEKLY;COUNT=3'))).toMatchObject({
    created: 2,
    unchanged: 1,
  });
  await send(entry('s', 'Club', 5));
  expect(await statuses()).toBe('scc');
});

it('cancels the coming dates of a series that now ends before it starts, and leaves the past', async () => {
  await send(entry('s', 'Club', -3, 'RRULE:FREQ=WEEKLY;COUNT=3'));
  await send(entry('s', 'Club', -3, `RRULE:FREQ=WEEKLY;UNTIL=${inDays(-4)}`));
  expect(await statuses()).toBe('scc');
});

it('schedules again only what an import cancelled, or what its own file calls scheduled', async () => {
  const all = [entry('1', 'One', 1), entry('2', 'Two', 2), entry('3', 'Three', 3)];
  await send(...all);
  const own = await api.read('/api/events.ics');
  await send(['UID:1', 'STATUS:CANCELLED'], [...all[2], 'STATUS:CANCELLED']);
  await api.patch('/api/events/1', { capacity: 5 });
  await api.patch('/api/events/2', { status: 'cancelled' });
  for (const status of ['scheduled', 'cancelled']) await api.patch('/api/events/3', { status });
  await send(...all);
  expect(await statuses()).toBe('scc');
  await sendAs(api, own);
  expect(await statuses()).toBe('sss');
});

it('cancels by a Status column, and schedules again', async () => {
  for (const [status, expected] of [
    ['', 's'],
    ['Canceled', 'c'],
    ['Confirmed', 's'],
  ]) {
    await api.import(`title,date,status\nGo,2031-03-04,${status}`, 'text/csv');
    expect(await statuses()).toBe(expected);
  }
});

it('does not give a row with no UID the event that another row is moving away', async () => {
  await send(entry('1', 'Go', 1));
  const later = [entry('', 'Go', 1), entry('1', 'Go', 2)];
  expect(await send(...later)).toMatchObject({ created: 1, updated: 1 });
  expect(await send(...later)).toMatchObject({ unchanged: 2 });
});

it('knows a row again whether or not its midnight means a whole day', async () => {
  const sheet = 'title,date\nGo,2031-03-04 00:00:00\n';
  for (const file of [sheet, `${sheet}Rust,2031-03-05 18:00:00`, sheet]) await api.import(file, 'text/csv');
  expect(titlesOf(await stored())).toEqual(['Go', 'Rust']);
});

describe('who imported it', () => {
  const FEED = calendarOf(entry('feed', 'From a feed', 1));
  let people: Record<string, Client>;
  beforeEach(async () => {
    const closed = await site.start({ AUTH_SECRET });
    people = {};
    for (const name of ['sam', 'admin', 'otherAdmin'])
      people[name] = await signIn(closed, name, { admin: name !== 'sam' });
  });

  it('lets no stranger own an admin’s import, nor change it', async () => {
    await sendAs(people.sam, FEED);
    expect(await sendAs(people.admin, FEED)).toMatchObject({
      created: 1,
      warnings: [expect.stringMatching(/passed over.*event 1, "From a feed"/)],
    });
    expect(await sendAs(people.otherAdmin, FEED.replace('From a', 'By an admin’s'))).toMatchObject({
      created: 0,
      updated: 1,
      warnings: [],
    });
    expect(await sendAs(people.sam, FEED.replace('From a', 'Sam’s'))).toMatchObject({
      created: 0,
      updated: 1,
    });
    expect(titlesOf(await stored())).toEqual(['Sam’s feed', 'By an admin’s feed']);
    expect(idsOf(await people.sam.read('/api/me/events'))).toEqual([1]);
  });

  it('matches one’s own import only as long as one may change it', async () => {
    await sendAs(people.sam, FEED);
    const { id: samId } = await people.sam.read('/api/me');
    const { body: heir } = await people.otherAdmin.post('/api/events/1/members');
    await people.sam.patch(`/api/events/1/members/${heir.id}`, { role: 'owner' });
    expect(await sendAs(people.sam, FEED)).toMatchObject({ unchanged: 1 });
    await people.otherAdmin.delete(`/api/events/1/members/${samId}`);
    expect(await sendAs(people.sam, FEED)).toMatchObject({ created: 1 });
  });

  it('lets an organiser change an event by its own uid, and no other member', async () => {
    await sendAs(people.admin, FEED);
    const renamed = (await api.read('/api/events/1.ics')).replace('From a', 'Sam’s');
    const { body: member } = await people.sam.post('/api/events/1/members');
    expect((await people.sam.import(renamed, 'text/calendar', '?dryRun=true')).body).toMatchObject({
      created: 1,
    });
    await people.admin.patch(`/api/events/1/members/${member.id}`, { role: 'organiser' });
    expect(await sendAs(people.sam, renamed)).toMatchObject({ created: 0, updated: 1 });
    expect(await sendAs(people.sam, FEED)).toMatchObject({ created: 1, updated: 0 });
  });

  it('lets an admin match what has lost its owner, and nobody else', async () => {
    await sendAs(people.sam, FEED);
    await people.sam.delete('/api/me');
    expect(await sendAs(people.admin, FEED)).toMatchObject({ unchanged: 1 });
    expect(await sendAs(people.sam, FEED)).toMatchObject({ created: 1 });
  });
});

it('doubles nothing that version 1.0 has imported', async () => {
  // The backup is of a database into which that version imported these samples.
  const names = [
    'calendar-zone.ics',
    'form-answers.csv',
    'html.ics',
    'longer-headers.csv',
    'new-uid-1.ics',
    'one-uid-three-talks.ics',
    'times.csv',
  ];
  const old = await Site.create();
  old.write('old.sqlite', gunzipSync(readFileSync(join(__dirname, 'imported-by-1.0.0.sqlite.gz'))));
  expect((await old.run(['restore', 'old.sqlite'])).status).toBe(0);
  const service = await old.start();
  const created: number[] = [];
  for (const name of names) created.push((await sendSample(name.replace('-1', '-2'), service)).created);
  // That version merged the three talks, and refused one sheet, a URL with no scheme, and a row that runs past midnight.
  expect(created).toEqual([0, 1, 0, 1, 0, 2, 1]);
  await service.import(sample('form-answers.csv'), 'text/csv', '?includePrivate=true');
  expect(await service.read('/api/events?q=Submitter')).toEqual([]);
  const floating = withHeader(
    calendarOf(['UID:f', 'SUMMARY:A floating series', 'DTSTART:20250304T180000', 'RRULE:FREQ=DAILY;COUNT=3']),
    'X-WR-TIMEZONE:America/Chicago',
  );
  expect(await sendAs(service, floating)).toMatchObject({ created: 0, updated: 3 });
});

it('stores each event of a later copy once, under its id, and changes nothing the second time', async () => {
  const text = fc.option(fc.constantFrom('a', 'b'), { nil: undefined, freq: 2 });
  const version = fc.record({
    title: fc.constantFrom('Go', 'Rust', 'Zig'),
    hour: fc.integer({ min: 10, max: 12 }),
    place: text,
    about: text,
  });
  const story = fc.record({
    a: fc.option(version, { freq: 4 }),
    b: fc.option(version, { freq: 4 }),
    dates: fc.constantFrom(1, 1, 3),
    naming: fc.constantFrom('same UID', 'same UID', 'new UID', 'no UID'),
  });
  let round = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(story, { minLength: 1, maxLength: 6 }), async (drawn) => {
      const tag = `round${round++}`;
      // Without its UID, an event is known by what it keeps.
      const stories = drawn.map(({ a, b, dates, naming }, index) => ({
        index,
        a,
        naming,
        dates: naming === 'same UID' ? dates : 1,
        b:
          a && b && naming !== 'same UID'
            ? { ...a, about: b.about, ...(naming === 'new UID' && { place: b.place }) }
            : b,
      }));
      const fileOf = (copy: 'a' | 'b') =>
        calendarOf(
          ...stories.flatMap(({ index, dates, naming, [copy]: event }) =>
            event
              ? [
                  [
                    `SUMMARY:${event.title} ${tag}`,
                    `DTSTART:${inDays(10 + 5 * index, `T${event.hour}0000Z`)}`,
                    `LOCATION:${event.place ?? ''}`,
                    `DESCRIPTION:${event.about ?? ''}`,
                    ...(naming === 'no UID'
                      ? []
                      : [`UID:${tag}-${index}${naming === 'new UID' ? copy : ''}`]),
                    ...(dates > 1 ? [`RRULE:FREQ=DAILY;COUNT=${dates}`] : []),
                  ],
                ]
              : [],
          ),
        );
      const importTwice = async (copy: 'a' | 'b') => {
        await api.import(fileOf(copy), 'text/calendar', `?tag=${tag}`);
        const events = await api.read(`/api/events?tag=${tag}&sort=date`);
        expect((await api.import(fileOf(copy), 'text/calendar', `?tag=${tag}`)).body).toMatchObject({
          created: 0,
          updated: 0,
          failed: [],
        });
        return events;
      };
      const first = await importTwice('a');
      const expected = stories.flatMap(({ a, b, dates }) =>
        Array.from({ length: (a ?? b) ? dates : 0 }, () => {
          const before = a && first.shift();
          if (!b) return before;
          const fields = {
            location: b.place ?? a?.place ?? null,
            description: b.about ?? a?.about ?? '',
            status: 'scheduled',
          };
          return {
            ...(before && { id: before.id }),
            ...fields,
            title: `${b.title} ${tag}`,
            date: expect.stringContaining(`T${b.hour}`),
          };
        }),
      );
      expect(await importTwice('b')).toMatchObject(expected);
    }),
    { seed: 20310304, numRuns: 40 },
  );
});
