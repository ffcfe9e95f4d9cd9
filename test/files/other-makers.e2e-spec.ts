import { titlesOf } from '../support/client';
import { type Service, startService } from '../support/site';
import { calendarOf, sample, typeOf, withHeader } from './calendars';
import { importAlone, saying } from './reading';

let api: Service;
beforeAll(async () => (api = await startService()));

const readSample = (name: string) => importAlone(api, sample(name), typeOf(name));
const readCalendar = (...entries: string[][]) => importAlone(api, calendarOf(...entries), 'text/calendar');
const entry = (uid: string, ...lines: string[]) => [
  ...lines,
  `UID:${uid}`,
  'SUMMARY:Go',
  'DTSTART:20310304T180000Z',
];
const readRow = (columns: string, cells: string) =>
  importAlone(api, `Title,${columns}\nGo,${cells}\n`, 'text/csv');

it.each<[string, object[]]>([
  ['parallel-one-uid.ics', [{ location: 'Tent A' }, { location: 'Tent B' }, { title: 'Closing circle' }]],
  [
    'html-outside-description.ics',
    [{ location: 'Civic Centre, Hall 2 - 1 Example Road' }, { location: "Clerk's office" }],
  ],
  ['link-not-in-url.ics', [{ url: 'https://events.example.com/k3x9' }]],
  [
    'short-times.csv',
    [
      { date: '2031-03-07T20:00', endDate: '2031-03-07T22:00' },
      { date: '2031-03-08T22:00', endDate: '2031-03-09T02:30' },
    ],
  ],
])('reads %s', async (name, events) => {
  expect(await readSample(name)).toMatchObject({ events, failed: [] });
});

it.each<[string, string[][], string]>([
  ['repeats another', [entry('1', 'LOCATION:A'), entry('1', 'LOCATION:B')], 'merged each entry'],
  ['repeats another and has no UID', [entry(''), entry('')], 'merged each entry'],
  [
    'is an earlier revision of an override',
    [1, 2].map((n) => entry('1', `SEQUENCE:${n}`, 'RECURRENCE-ID:20310304T180000Z')),
    'later revision',
  ],
  [
    'excludes its only date',
    [entry('1'), entry('2', 'RRULE:FREQ=DAILY;COUNT=1', 'EXDATE:20310304T180000Z')],
    'excludes all',
  ],
])('has a word for an entry that %s', async (_kind, entries, warning) => {
  expect(await readCalendar(...entries)).toMatchObject({ created: 1, warnings: saying(warning) });
});

describe('HTML', () => {
  it.each([
    ['<b>Q&amp;A</b> night', 'Q&A night'],
    ['Sam&#8217;s&nbsp;talk', 'Sam’s talk'],
    ['10<sup>th</sup> meetup', '10th meetup'],
    ['<del>Go</del> <small>Rust</small>', 'Go Rust'],
    ['Vec<S> and the <sup> tag', 'Vec<S> and the <sup> tag'],
    ['Part one<br>Part two', 'Part one Part two'],
    ['&lt;em&gt;Go&lt;/em&gt;', 'Go'],
    ['Vec<T> &amp; friends', 'Vec<T> & friends'],
    ['The &lt;p&gt; element', 'The <p> element'],
    ['Vec<T> in R&D', 'Vec<T> in R&D'],
    ['a < b > c', 'a < b > c'],
    ['`</div>` explained', '`</div>` explained'],
  ])('makes of %s in a title, a place and a tag: %s', async (given, text) => {
    const file = [{ title: given, location: given, tags: [given], date: '2031-03-04' }];
    expect(await importAlone(api, file, 'application/json')).toMatchObject({
      events: [{ title: text, location: text, tags: [text] }],
      warnings: given === text ? [] : saying('each title', 'each location', 'each tag'),
    });
  });

  it('leaves the address of a link in a place, but not in a title', async () => {
    const link = '<a href="https://example.org/room">Online</a>';
    expect((await readCalendar(entry('1', `SUMMARY:${link}`, `LOCATION:${link}`))).events).toMatchObject([
      { title: 'Online', location: 'Online (https://example.org/room)' },
    ]);
  });

  it('does not split a cell of tags at the semicolon of an entity', async () => {
    const { events } = await readRow('Date,Tags', '2031-03-04,R&amp;D; Sam&#39;s');
    expect(events[0].tags).toEqual(['R&D', "Sam's"]);
  });

  it('stays in this service’s own files', async () => {
    const { links } = await api.createEvent({
      title: '<b>Bold</b> &amp; more',
      description: 'https://example.org',
    });
    const feed = await api.read('/api/events.ics');
    await api.delete(links.self);
    expect((await importAlone(api, feed, 'text/calendar')).events).toMatchObject([
      { title: '<b>Bold</b> &amp; more', url: null },
    ]);
  });
});

describe('a link outside URL', () => {
  const LINK = 'https://example.org/e';
  it.each<[string[], string | null]>([
    [[`DESCRIPTION:Details (${LINK}).\\nhttps://example.org/other`], LINK],
    [[`DESCRIPTION:${LINK}_(2031)`], `${LINK}_(2031)`],
    [[`DESCRIPTION:<p><a href="${LINK}">Sign up</a></p>`], LINK],
    [['DESCRIPTION:See www.example.org/e'], 'https://www.example.org/e'],
    [[`LOCATION:${LINK}`, 'URL:TBA'], LINK],
    [[`LOCATION:${LINK}`, 'DESCRIPTION:https://example.org/a or https://example.org/b'], LINK],
    [[`DESCRIPTION:Talks\\n${LINK}`], null],
    [[`LOCATION:${LINK} or ${LINK}2`], null],
    [[`LOCATION:${LINK}`, 'URL:https://example.org/own'], 'https://example.org/own'],
  ])('in %j is %s', async (lines, url) => {
    expect((await readCalendar(entry('1', ...lines))).events[0].url).toBe(url);
  });

  it('follows the text, but does not replace a url that was chosen here', async () => {
    const send = (path: string) =>
      api.import(calendarOf(entry('1', `LOCATION:${LINK}${path}`)), 'text/calendar');
    await send('1');
    await send('2');
    const [{ url, links }] = await api.read('/api/events');
    await api.patch(links.self, { url: 'https://example.org/ours' });
    await send('3');
    expect([url, (await api.read(links.self)).url]).toEqual([`${LINK}2`, 'https://example.org/ours']);
    await api.delete(links.self);
  });
});

describe('times', () => {
  it.each([
    ['8p', '2031-03-04T20:00', null],
    ['8:30P', '2031-03-04T20:30', null],
    ['8-10p', '2031-03-04T20:00', '2031-03-04T22:00'],
    ['11a – 1p', '2031-03-04T11:00', '2031-03-04T13:00'],
    ['9a to 12p', '2031-03-04T09:00', '2031-03-04T12:00'],
    ['8p -10p', '2031-03-04T20:00', '2031-03-04T22:00'],
  ])('reads %s, in a cell of its own and after the date', async (time, date, endDate) => {
    expect((await readRow('Date,Time', `2031-03-04,${time}`)).events).toMatchObject([{ date, endDate }]);
    expect((await readRow('Date', `4 March 2031 ${time}`)).events).toMatchObject([{ date, endDate }]);
  });

  it.each(['6ish', '25:00', '0.25', 'TBA', 'doors 6 / talks 7'])(
    'makes a whole day of %s, and quotes it',
    async (time) => {
      expect(await readRow('Date,Time,End time', `2031-03-04,${time},21:00`)).toMatchObject({
        events: [{ date: '2031-03-04', endDate: null }],
        warnings: saying(`"${time}"`),
      });
    },
  );

  it('takes a whole number of days for midnight, beside a start with a fraction', async () => {
    expect((await readRow('Start,End', '47911.75,47912')).events).toMatchObject([
      { date: '2031-03-04T18:00', endDate: '2031-03-05T00:00' },
    ]);
  });

  it('keeps the start beside an end that cannot be read, and quotes the end', async () => {
    expect(await readRow('Date,Time,End time', '2031-03-04,18:00,9ish')).toMatchObject({
      events: [{ date: '2031-03-04T18:00', endDate: null }],
      warnings: saying('"9ish"'),
    });
  });
});

it('keeps apart two downloads with no name that link to one page', async () => {
  const URL = 'URL:https://example.org/';
  await api.import(calendarOf(entry('1', URL)), 'text/calendar');
  expect(titlesOf((await readCalendar(entry('2', URL, 'SUMMARY:Rust'))).events)).toEqual(['Go', 'Rust']);
  await api.import(withHeader(calendarOf(entry('1', URL)), 'X-WR-CALNAME:A'), 'text/calendar');
  const other = withHeader(calendarOf(entry('2', URL, 'DTSTART:20310305T180000Z')), 'X-WR-CALNAME:B');
  expect((await importAlone(api, other, 'text/calendar')).events).toHaveLength(2);
});
