import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { badFieldsOf, titlesOf } from '../support/client';
import { type Service, startService } from '../support/site';
import { calendarOf, sample, typeOf, withHeader } from './calendars';
import { importAlone, saying } from './reading';
import { partsOf, workbookOf, XLSX, zipOf } from './workbooks';

let api: Service;
beforeAll(async () => (api = await startService()));

const read = (file: unknown, type: string, query = '', service = api) =>
  importAlone(service, file, type, query);
const readSample = (name: string, query = '') => read(sample(name), typeOf(name), query);
const readEvent = (...lines: string[]) =>
  read(calendarOf(['SUMMARY:Go', 'DTSTART:20310304T180000Z', ...lines]), 'text/calendar');
const rowOf = (columns: string, cells: string) => read(`Title,${columns}\nGo night,${cells}\n`, 'text/csv');

it.each(readdirSync(join(__dirname, 'samples')).filter((name) => !/german|ranges/.test(name)))(
  'refuses no row of %s, and changes nothing the second time',
  async (name) => expect((await readSample(name)).failed).toEqual([]),
);

it.each<[string, object[]]>([
  ['revisions.ics', [{ date: '2031-03-15T18:00:00Z' }]],
  ['one-uid-three-talks.ics', [{ title: 'Opening keynote' }, {}, { title: 'Closing panel talk' }]],
  [
    'calendar-zone.ics',
    [
      {
        date: '2031-03-04T18:30:00-08:00',
        endDate: '2031-03-04T20:30:00-08:00',
        timeZone: 'America/Los_Angeles',
      },
      { date: '2031-03-06T12:00:00-08:00', timeZone: 'America/Los_Angeles' },
    ],
  ],
  ['outlook-zone.ics', [{ startsAt: '2031-07-10T16:00:00.000Z', timeZone: 'Europe/Berlin' }]],
  [
    'html.ics',
    [
      { description: 'Questions & answers.\n\nRead the guide (https://example.org/guide) first.' },
      { description: 'From List<T> to Map<K, V>, and why a < b.' },
    ],
  ],
  ['loose-urls.ics', [{ url: 'https://www.example.org/hack' }, { url: null }]],
  ['not-for-the-public.ics', []],
  [
    'times.csv',
    [{ startsAt: '2031-07-10T22:00:00.000Z' }, { date: '2031-04-10T18:00' }, { endDate: '2031-05-11T02:00' }],
  ],
  ['form-answers.csv', [{ title: 'Intro to containers', url: 'https://example.org/containers' }]],
  ['longer-headers.csv', [{ date: '2031-03-24', endDate: '2031-03-25', location: 'Lisbon' }]],
  [
    'ranges.csv',
    [
      { date: '2031-03-05', endDate: '2031-03-07' },
      { startsAt: '2031-03-18T17:00:00.000Z', endsAt: '2031-03-18T19:00:00.000Z' },
    ],
  ],
  ['wrapped.json', [{ title: 'Open data hack day', date: '2031-03-29' }]],
  [
    'google-api.json',
    [
      { startsAt: '2031-04-04T16:30:00.000Z', timeZone: 'Europe/Paris' },
      { date: '2031-04-05', endDate: '2031-04-06' },
    ],
  ],
  ['schema-org.json', [{ startsAt: '2031-04-11T13:00:00.000Z', location: 'Old Mill, Toronto' }]],
])('reads %s', async (name, events) => expect((await readSample(name)).events).toMatchObject(events));

describe('an event is not lost for one field', () => {
  it('keeps a short title and a long description, and says what it cuts or leaves out', async () => {
    const {
      events: [short, long],
      warnings,
    } = await readSample('long-and-short.ics');
    expect([short.title, short.description.length]).toEqual(['Go night', 1254]);
    expect(long).toMatchObject({
      title: expect.stringMatching(/^.{99}…$/),
      location: expect.stringMatching(/^.{299}…$/),
      tags: ['Testing'],
    });
    expect(warnings.sort()).toEqual(saying('cut each location', 'cut each title', 'left out each tag'));
  });

  it('says a thing once, with the number of rows and the first of them', async () => {
    const long = '🦀'.repeat(20_001);
    const { events, warnings } = await read(
      `title,date,description\nA,2031-01-01,\n"B\nb",2031-01-01,${long}\nC,2031-01-01,${long}`,
      'text/csv',
    );
    expect(events[1]).toMatchObject({ title: 'B b', description: `${'🦀'.repeat(19_999)}…` });
    expect(warnings).toEqual([
      'body: put spaces for the line breaks in each title (1 row, at body:3)',
      'body: cut each description of over 20,000 characters (2 rows, the first at body:3)',
    ]);
  });

  it('holds the limits that the operator has set, even at their defaults', async () => {
    const strict = await startService({ TITLE_MIN_LENGTH: '10', DESCRIPTION_MAX_LENGTH: '999' });
    const { failed } = await read(sample('long-and-short.ics'), 'text/calendar', '', strict);
    expect(failed).toMatchObject([
      { title: 'Go night', message: expect.stringMatching(/TITLE_MIN_LENGTH.*DESCRIPTION_MAX_LENGTH/) },
    ]);
  });

  it.each([
    ['DTEND:20310231T180000Z', { endDate: null }, 'DTEND'],
    ['DURATION:long', { endDate: null }, 'DURATION'],
    ['RRULE:FREQ=SOMETIMES', { date: '2031-03-04T18:00:00Z' }, 'RRULE'],
    ['URL:mailto:team', { url: null }, 'URL'],
    ['URL:flyer.pdf', { url: null }, 'URL'],
    ['LOCATION:Hall\0 1', { location: 'Hall 1' }, 'cannot be stored'],
    ['DESCRIPTION:one\r\ntwo and three', { description: 'one\ntwo and three' }, 'no property'],
    [`CATEGORIES:${[...'abcdefghijklmnopqrstu']}`, { tags: [...'abcdefghijklmnopqrst'] }, 'tags past the 20'],
  ])('with %j', async (line, fields, warning) => {
    expect(await readEvent(line)).toMatchObject({ events: [fields], warnings: saying(warning) });
  });

  it.each([
    ['Capacity', 'plenty', { capacity: null }, 'capacity'],
    ['End date', 'soon', { endDate: null }, 'end'],
    ['Time zone', 'Middle Earth', { timeZone: null }, 'Middle Earth'],
    ['All day', 'perhaps', {}, 'all day'],
    ['Status', 'Draft', { status: 'scheduled' }, 'status'],
    ['Location', 'Hall\0 1', { location: 'Hall 1' }, 'cannot be stored'],
    ['Time', 'TBA', { date: '2031-03-04' }, '"TBA"'],
    ['Join until', 'full', { joinUntil: null }, 'joinUntil'],
    ['Join from,Join until', '2031-03-02,2031-03-01', { joinFrom: '2031-03-02', joinUntil: null }, 'before'],
  ])('with the %s %s', async (column, cell, fields, warning) => {
    expect(await rowOf(`Date,${column}`, `2031-03-04,${cell}`)).toMatchObject({
      events: [fields],
      warnings: saying(warning),
    });
  });

  it.each([
    [
      'Line one\\nsee <a href="https://a.example">https://a.example</a>\\nend',
      'Line one\nsee https://a.example\nend',
    ],
    ['<h2>Plan</h2><ul><li>Vec<T></li><li>b&nbsp;c</li></ul><script>x()</script>', 'Plan\n\n- Vec<T>\n- b c'],
    ['**Plan**\\n\\nTalks<br>\\nPizza', '**Plan**\n\nTalks\nPizza'],
    ['one<br>two<br/><br><br>three', 'one\ntwo\n\nthree'],
    ['Q&amp\\;A\\n  it&#8217\\;s at ?a=1&copy=2 &own\\;', 'Q&A\n  it’s at ?a=1&copy=2 &own;'],
    ['&lt;p&gt;One&lt;/p&gt;&lt;p&gt;Two [&hellip;]&lt;/p&gt;', 'One\n\nTwo […]'],
    ['<p dir="ltr">Cut off before its end', 'Cut off before its end'],
    ['\\n', ''],
    ['Say \\"hello\\"\\: now', 'Say "hello": now'],
    ['Talks\r\nAgenda: two\r\nhttps://example.org', 'Talks\nAgenda: two\nhttps://example.org'],
    [
      'All about the <p> element, and `<b>x</b>` &amp; more',
      'All about the <p> element, and `<b>x</b>` &amp; more',
    ],
  ])('reads the description %s', async (written, description) => {
    expect((await readEvent(`DESCRIPTION:${written}`)).events).toMatchObject([{ description }]);
  });

  it.each([
    ['/api/events.ics', 'text/calendar'],
    ['/api/events.csv', 'text/csv'],
    ['/api/events', 'application/json'],
  ])('takes %s as it is: with its HTML, its URL and what is cancelled', async (path, type) => {
    const sent = [
      { description: '<p>HTML</p>', url: 'https://example.org/a', status: 'cancelled' },
      { description: 'See\nhttps://example.org/b', url: 'https://example.org/b', status: 'scheduled' },
      { description: '', url: 'https://example.org/c' },
    ];
    const other = await startService();
    for (const fields of sent) await other.createEvent(fields);
    expect(await read((await other.get(path)).bytes, type)).toMatchObject({ warnings: [], events: sent });
  });
});

it.each(['not-for-the-public.ics', 'form-answers.csv'])(
  'publishes what is private in %s only when told to',
  async (name) => {
    const plain = await readSample(name);
    expect(plain.warnings).toContainEqual(expect.stringMatching(/--include-private.*includePrivate=true/));
    expect(JSON.stringify(plain)).not.toMatch(/budget|dinner|Submitter/);
    expect(titlesOf((await readSample(name, '?includePrivate=true')).events).join()).toMatch(/budget|dinner/);
  },
);

describe('times', () => {
  it.each([
    ['"(UTC-05:00) Eastern Time (US & Canada)"', 'America/New_York'],
    ['(UTC-08:00) Pacific Time (US & Canada)', 'America/Los_Angeles'],
    ['"(GMT+01.00) Amsterdam / Berlin / Bern / Rom / Stockholm / Wien"', 'Europe/Berlin'],
    ['"(UTC+00:00) Dublin, Edinburgh, Lisbon, London"', 'Europe/London'],
    ['"(UTC) Dublin, Edinburgh, Lisbon, London"', 'Europe/London'],
    ['"(UTC+01:00) Brussels, Copenhagen, Madrid, Paris"', 'Europe/Paris'],
    ['"(UTC+05:30) Chennai, Kolkata, Mumbai, New Delhi"', 'Asia/Kolkata'],
    ['"(UTC+10:00) Canberra, Melbourne, Sydney"', 'Australia/Sydney'],
    ['"(UTC-07:00) Arizona"', 'America/Phoenix'],
    ['Eastern Daylight Time', 'America/New_York'],
    ['CET', 'Europe/Berlin'],
    ['Central European Summer Time', 'Europe/Berlin'],
    ['Pacific Standard Time 1', 'America/Los_Angeles'],
    ['US-Eastern', 'US/Eastern'],
    ['tzone://Microsoft/Utc', 'Etc/UTC'],
  ])('knows the zone %s', async (name, timeZone) => {
    const file = calendarOf(['SUMMARY:Go', `DTSTART;TZID=${name}:20310710T180000`]);
    expect(await read(file, 'text/calendar')).toMatchObject({
      warnings: [],
      events: [{ timeZone, date: expect.stringContaining('T18:00') }],
    });
  });

  it('keeps the last date of Outlook’s series of whole days, whose UNTIL is a midnight in UTC', async () => {
    const file = calendarOf([
      'SUMMARY:Go',
      'DTSTART;VALUE=DATE:20200903',
      'RRULE:FREQ=WEEKLY;UNTIL=20200909T220000Z',
    ]);
    expect((await read(file, 'text/calendar')).events).toMatchObject([{}, { date: '2020-09-10' }]);
  });

  it.each([
    [';VALUE=DATE:20310304T000000', '2031-03-04'],
    [':20310304Z', '2031-03-04'],
    [':20310304T180000ZZ', '2031-03-04T18:00:00Z'],
    [':20310304T240000', '2031-03-05T00:00:00'],
  ])('reads DTSTART%s', async (written, date) => {
    expect(
      (await read(calendarOf(['SUMMARY:Go', `DTSTART${written}`]), 'text/calendar')).events,
    ).toMatchObject([{ date }]);
  });

  it.each([
    'COUNT=-1;UNTIL=20250306',
    'INTERVAL=0;BYDAY=;UNTIL=;COUNT=3',
    'WKST=MO\\;COUNT=3',
    'BYHOUR=9;COUNT=3',
  ])('follows a daily rule with %s', async (parts) => {
    const file = calendarOf(['SUMMARY:Go', 'DTSTART:20250304', `RRULE:FREQ=DAILY;${parts}`]);
    expect(await read(file, 'text/calendar')).toMatchObject({ created: 3, warnings: [] });
  });

  it('reads the times for joining as a spreadsheet saves them', async () => {
    expect(
      (await rowOf('Date,Join from,Join until', '3/4/2031,2/14/2031 9:00,3/1/2031')).events,
    ).toMatchObject([{ date: '2031-03-04', joinFrom: '2031-02-14T09:00', joinUntil: '2031-03-01' }]);
  });

  it('gives DEFAULT_TIME_ZONE to what would float, and knows it again', async () => {
    const zoned = await startService({ DEFAULT_TIME_ZONE: 'Europe/Vienna' });
    const file = calendarOf(
      ['UID:a', 'SUMMARY:Series', 'DTSTART:20250710T180000', 'DURATION:PT1H', 'RRULE:FREQ=DAILY;COUNT=1'],
      ['SUMMARY:No UID', 'DTSTART:20310710T180000'],
      ['SUMMARY:Day', 'DTSTART:20310710'],
      ['SUMMARY:Instant', 'DTSTART:20310710T180000Z'],
    );
    const { events } = await read(file, 'text/calendar', '', zoned);
    expect(Object.fromEntries(events.map(({ title, timeZone }) => [title, timeZone]))).toEqual({
      Series: 'Europe/Vienna',
      'No UID': 'Europe/Vienna',
      Day: null,
      Instant: null,
    });
  });

  it('gives the calendar’s zone to no whole day, and to no time that has its own', async () => {
    const file = calendarOf(
      ['SUMMARY:A', 'DTSTART:20310710'],
      ['SUMMARY:B', 'DTSTART;TZID=Asia/Tokyo:20310710T180000'],
    );
    expect(
      (await read(withHeader(file, 'X-WR-TIMEZONE:Europe/Vienna'), 'text/calendar')).events,
    ).toMatchObject([{ date: '2031-07-10', timeZone: null }, { timeZone: 'Asia/Tokyo' }]);
  });

  it.each([
    ['Date,Time,End time', '2031-03-04,11:00,1:00 PM', '2031-03-04T11:00', '2031-03-04T13:00'],
    ['Date,Time,End time', '2031-03-04,6,8 pm', '2031-03-04T18:00', '2031-03-04T20:00'],
    ['Date,Time,End time', '2031-03-04,12:00,2:00 PM', '2031-03-04T12:00', '2031-03-04T14:00'],
    ['Date,Time,End time', '2031-03-04,10:00,1:00 AM', '2031-03-04T22:00', '2031-03-05T01:00'],
    ['Date,Time,End time', '2031-03-04,6:00 PM,8:30', '2031-03-04T18:00', '2031-03-04T20:30'],
    ['Date,Time,End time', '2031-03-04,9:00,22:00', '2031-03-04T09:00', '2031-03-04T22:00'],
    ['Date,Time,End time', '2031-03-04,Noon,2 PM', '2031-03-04T12:00', '2031-03-04T14:00'],
    ['Date,Time', '2031-03-04,9pm- midnight', '2031-03-04T21:00', '2031-03-05T00:00'],
    ['Date,Time', '2031-03-04,6pm -8pm', '2031-03-04T18:00', '2031-03-04T20:00'],
    ['Date,Time', '2031-03-04,6:30p onwards', '2031-03-04T18:30', null],
    ['Date,Time,End time', '2031-03-04,20:00,24:00', '2031-03-04T20:00', '2031-03-05T00:00'],
    ['starts_at,ends_at', '2031-03-04T18:00Z,2031-03-04T19:00Z', '2031-03-04T18:00Z', '2031-03-04T19:00Z'],
    ['Dates', '2031-03-05/2031-03-07', '2031-03-05', '2031-03-07'],
    ['Date,Time', '2031-03-04,22:00-01:00', '2031-03-04T22:00', '2031-03-05T01:00'],
    ['Date,Time,Time zone', '2031-03-04,18:00,UTC+2', '2031-03-04T18:00+02:00', null],
    ['Date', '5-7 March 2031', '2031-03-05', '2031-03-07'],
    ['Date', '15.–17.3.2031', '2031-03-15', '2031-03-17'],
    ['Date', '30.3.-2.4.2031', '2031-03-30', '2031-04-02'],
    ['Date', '"Dec 30 – Jan 2, 2031"', '2030-12-30', '2031-01-02'],
    ['Date', '2031-03-05 to 2031-03-07', '2031-03-05', '2031-03-07'],
    ['Date', '03/15/2031 - 03/17/2031', '2031-03-15', '2031-03-17'],
    ['Date', '"March 5, 2031 → March 7, 2031"', '2031-03-05', '2031-03-07'],
    ['Date', '"March 5, 2031 6:00 PM → 8:00 PM"', '2031-03-05T18:00', '2031-03-05T20:00'],
    [
      'Date',
      '"March 29, 2031 6:00 PM (GMT+1) → March 30, 2031 8:00 PM (GMT+2)"',
      '2031-03-29T18:00+01:00',
      '2031-03-30T20:00+02:00',
    ],
  ])('reads %s: %s', async (columns, cells, date, endDate) => {
    expect((await rowOf(columns, cells)).events).toMatchObject([{ date, endDate }]);
  });

  it.each([
    '"July 10, 2031 6:00 PM (EDT)"',
    '"July 10, 2031 6-8 PM EST"',
    '2031-07-10 6 pm est',
    '2031-07-10 6 PM Eastern',
    '2031-07-10 18:00 America/New_York',
    '2031-07-10T18:00-04:00[America/New_York]',
    '2031-07-10 22:00-23:00 UTC',
  ])('takes the zone out of %s', async (cell) => {
    expect((await rowOf('Date', cell)).events).toMatchObject([{ startsAt: '2031-07-10T22:00:00.000Z' }]);
  });

  it.each(['March 10, 11', 'March 10', 'March 5-7', '10 March 18:00', '3/10-11', 'Mar 10 - Mar 12'])(
    'guesses no year for %s',
    async (cell) => {
      expect(await rowOf('Date', `"${cell}"`)).toMatchObject({
        events: [],
        failed: [{ message: expect.stringMatching(cell.includes('/') ? /not a date/ : /no year/) }],
      });
    },
  );

  it('fails an end before the start where the end has a date', async () => {
    expect(
      (await rowOf('Date,Time,End date,End time', '2031-03-04,22:00,2031-03-04,02:00')).failed,
    ).toHaveLength(1);
  });
});

describe('shapes', () => {
  it('reads a calendar whose lines are all indented, and takes none for empty that has lost its line breaks', async () => {
    const file = calendarOf(['SUMMARY:Go', 'DTSTART:20310304']);
    expect((await read(file.replaceAll('\n', '\n    '), 'text/calendar')).events).toMatchObject([
      { title: 'Go' },
    ]);
    expect((await read(file.replaceAll('\r\n', ' '), 'text/calendar')).message).toContain('line breaks');
  });

  it('loses no calendar for a text that was cut inside a character', async () => {
    const file = Buffer.from(calendarOf(['SUMMARY:Größe', 'DTSTART:20310304', 'DESCRIPTION:Café'])).toString(
      'latin1',
    );
    expect(await read(Buffer.from(file.replace('\xa9', ''), 'latin1'), 'text/calendar')).toMatchObject({
      events: [{ title: 'Größe', description: 'Caf\uFFFD' }],
      warnings: saying('not valid UTF-8'),
    });
  });

  it('takes the escapes of text out of a URL', async () => {
    expect((await readEvent('URL:https://example.org/@48.2\\,16.3')).events).toMatchObject([
      { url: 'https://example.org/@48.2,16.3' },
    ]);
  });

  it('says that it has left out an earlier revision', async () => {
    expect((await readSample('revisions.ics')).warnings).toEqual(saying('later revision'));
  });

  it.each([
    ['❌ Cancelled (storm)', 0],
    ['EventCancelled', 0],
    ['Not cancelled', 1],
  ])('makes of the status %s %i events', async (status, count) => {
    expect((await rowOf('Date,Status', `2031-03-04,${status}`)).events).toHaveLength(count);
  });

  it('shows --column with the file’s own headers, and takes it', async () => {
    expect((await readSample('outlook-german.csv')).message).toContain(
      '--column "Betreff=title" --column "Beginnt am=date"',
    );
    const columns = [
      'Betreff=title',
      'Beginnt am=date',
      'Beginnt um=startTime',
      'endet am=enddate',
      'Endet um=endTime',
      'Raum=location',
    ];
    const query = `?${new URLSearchParams(columns.map((column) => ['column', column]))}`;
    expect(await readSample('outlook-german.csv', query)).toMatchObject({
      events: [
        { title: 'Einführung in Kotlin', date: '2031-03-26T18:00:00', endDate: '2031-03-26T20:00:00' },
      ],
      warnings: expect.arrayContaining(saying('has no column Raum')),
    });
    expect(badFieldsOf(await api.import('a', 'text/csv', '?column=Ort=place'))).toEqual(['column']);
    expect((await read([{ Titel: 'Go', Tag: '2031-03-04' }], 'application/json')).message).toContain(
      '--column "Titel=title"',
    );
  });

  it.each([
    [false, 0],
    [true, 1462],
  ])(
    'reads the first sheet with events, with dates as Excel shows them (1904: %s)',
    async (is1904, shift) => {
      const header = ['Title', 'Date', 'Time', 'Capacity', 'Private'];
      const file = workbookOf(
        {
          Notes: [['Read me']],
          Template: [header],
          Events: [
            ['Our events'],
            header,
            ['Q&A', { days: 47911 - shift, as: 'date' }, { days: 0.7569444444444444, as: 'time' }, 40, false],
            [2048, { days: 47912.791666666664 - shift, as: 'both' }],
            ['Whole day', { days: 47913 - shift, as: 'date' }],
            ['No date'],
          ],
          More: [header, ['Other', '2031-01-01']],
        },
        is1904,
      );
      expect(await read(file, XLSX)).toMatchObject({
        events: [
          { title: 'Q&A', date: '2031-03-04T18:10', capacity: 40 },
          { title: '2048', date: '2031-03-05T19:00' },
          { date: '2031-03-06' },
        ],
        failed: [{ source: 'body:6' }],
        warnings: saying('ignored the sheet More'),
      });
    },
  );

  it('limits what a workbook unpacks to', async () => {
    const file = zipOf({ ...partsOf({ A: [] }), 'xl/sharedStrings.xml': ' '.repeat(33 * 2 ** 20) });
    expect((await read(file, XLSX)).message).toContain('unpacks to over 32 MiB');
  });

  it('follows the series in Google’s answer', async () => {
    const at = (day: number) => ({ dateTime: `2025-03-${day}T17:00:00Z`, timeZone: 'Europe/Paris' });
    const items = [
      {
        id: 'a',
        iCalUID: 'a@example.org',
        summary: 'C:\\new',
        start: at(17),
        recurrence: ['RRULE:FREQ=WEEKLY;COUNT=3'],
      },
      { id: 'a_2', status: 'cancelled', recurringEventId: 'a', originalStartTime: at(24) },
      { id: 'b', visibility: 'private', start: at(18) },
    ];
    expect(
      await read({ kind: 'calendar#events', defaultReminders: [], items }, 'application/json'),
    ).toMatchObject({
      failed: [],
      events: [
        { title: 'C:\\new', date: '2025-03-17T18:00:00+01:00' },
        { date: '2025-03-31T18:00:00+02:00' },
      ],
    });
  });

  it('finds schema.org’s events in a graph and in a list', async () => {
    const event = {
      '@type': 'EducationEvent',
      name: 'Go',
      startDate: '2031-03-04',
      keywords: 'a, b',
      location: { '@type': 'VirtualLocation', url: 'https://example.org' },
    };
    const called = { ...event, name: 'Off', eventStatus: 'https://schema.org/EventCancelled' };
    const files = [
      { '@graph': [{ '@type': 'Organization', name: 'Us' }, event, called] },
      { '@type': 'ItemList', itemListElement: [{ '@type': 'ListItem', item: event }] },
    ];
    for (const file of files)
      expect(await read(file, 'application/json')).toMatchObject({
        failed: [],
        events: [{ title: 'Go', tags: ['a', 'b'], location: 'https://example.org' }],
      });
  });

  it('does not choose between two lists of events', async () => {
    const list = [{ title: 'Go', date: '2031-03-04' }];
    expect((await read({ past: list, coming: list }, 'application/json')).message).toContain('several lists');
  });
});
