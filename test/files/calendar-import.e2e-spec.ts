import { titlesOf } from '../support/client';
import { SAVED_AS } from '../support/saved-as';
import { type Service, startService } from '../support/site';
import { calendarOf } from './calendars';

const DAY = 86_400_000;
const NAMED = ['UID:one', 'SUMMARY:Rust for Beginners'];
const WEEKLY = [...NAMED, 'DTSTART;TZID=Europe/Berlin:20250318T190000', 'RRULE:FREQ=WEEKLY;COUNT=4'];

let api: Service;
beforeEach(async () => (api = await startService()));

const send = async (...events: string[][]) => (await api.import(calendarOf(...events), 'text/calendar')).body;
const stored = () => api.read('/api/events?sort=date');
const instants = async () => (await stored()).map(({ date }) => new Date(date).toISOString().slice(0, 16));

const OWN_ZONE = [
  'BEGIN:VTIMEZONE',
  'TZID:Customized Time Zone',
  ...[
    'BEGIN:STANDARD',
    'DTSTART:16010101T030000',
    'TZOFFSETFROM:+0200',
    'TZOFFSETTO:+0100',
    'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10',
    'END:STANDARD',
  ],
  ...[
    'BEGIN:DAYLIGHT',
    'DTSTART:16010101T020000',
    'TZOFFSETFROM:+0100',
    'TZOFFSETTO:+0200',
    'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3',
    'END:DAYLIGHT',
  ],
  'END:VTIMEZONE',
];

it('reads each way to say when', async () => {
  const cases: [string[], string, string | null, string | null][] = [
    [['DTSTART;VALUE=DATE:20250814', 'DTEND;VALUE=DATE:20250817'], '2025-08-14', '2025-08-16', null],
    [['DTSTART;VALUE=DATE:20250814', 'DTEND;VALUE=DATE:20250815'], '2025-08-14', null, null],
    [['DTSTART:20250814', 'DURATION:P1W'], '2025-08-14', '2025-08-20', null],
    [['DTSTART:20250617T110000Z', 'DURATION:PT1H30M'], '2025-06-17T11:00:00Z', '2025-06-17T12:30:00Z', null],
    [
      ['DTSTART:20250617T110000', 'DTEND:20250617T120000'],
      '2025-06-17T11:00:00',
      '2025-06-17T12:00:00',
      null,
    ],
    [
      ['DTSTART;TZID=Pacific Standard Time:20250617T110000'],
      '2025-06-17T11:00:00-07:00',
      null,
      'America/Los_Angeles',
    ],
    [
      ['DTSTART;TZID="W. Europe Standard Time":20250117T110000'],
      '2025-01-17T11:00:00+01:00',
      null,
      'Europe/Berlin',
    ],
    [
      ['DTSTART;TZID=/mozilla.org/20050126_1/Asia/Tokyo:20250117T110000'],
      '2025-01-17T11:00:00+09:00',
      null,
      'Asia/Tokyo',
    ],
    [['DTSTART;TZID=Customized Time Zone:20250617T110000'], '2025-06-17T11:00:00+02:00', null, null],
    [['DTSTART;TZID=Customized Time Zone:20250117T110000'], '2025-01-17T11:00:00+01:00', null, null],
    [
      ['DTSTART;TZID=Europe/Berlin:20250329T190000', 'DURATION:P1D'],
      '2025-03-29T19:00:00+01:00',
      '2025-03-30T19:00:00+02:00',
      'Europe/Berlin',
    ],
    [
      [
        'DTSTART;TZID=UTC:20250814T000000',
        'DTEND;TZID=UTC:20250816T000000',
        'X-MICROSOFT-CDO-ALLDAYEVENT:TRUE',
      ],
      '2025-08-14',
      '2025-08-15',
      null,
    ],
  ];
  const report = await send(
    OWN_ZONE,
    ...cases.map(([lines], index) => [`UID:${index}`, 'SUMMARY:Rust for Beginners', ...lines]),
  );
  expect(report).toMatchObject({ failed: [], warnings: [] });
  expect(await api.read('/api/events')).toMatchObject(
    cases.map(([, date, endDate, timeZone]) => ({ date, endDate, timeZone, description: '' })),
  );
  expect(await api.read('/api/events/1.ics')).toContain(cases[0][0].join('\r\n'));
  expect(await api.read('/api/events/6.ics')).toContain('DTSTART:20250617T180000Z');
});

it('lists each bad event with its line, and stores the others', async () => {
  const event = (...lines) => ['SUMMARY:Rust for Beginners', ...lines];
  const { created, failed } = await send(
    event('DTSTART:20250231'),
    event('DTSTART;TZID=Middle Earth:20250101T100000'),
    event('LOCATION:Nowhere'),
    event('DTSTART:20250102T100000Z', 'DTEND:20250101T100000Z'),
    event('DTSTART:20250103', 'RRULE:FREQ=SOMETIMES'),
    event('DTSTART:20250101'),
  );
  expect(created).toBe(3);
  expect(failed.map(({ source, message }) => `${source} ${message}`).sort()).toEqual([
    'body:11 the event has no DTSTART',
    expect.stringMatching(/^body:15 EndDate must not be before date/),

    'body:3 DTSTART "20250231" is not a date that exists',
  ]);
});

it('keeps a series at its wall-clock time across a clock change', async () => {
  expect(await send(WEEKLY)).toMatchObject({ created: 4, warnings: [] });
  expect(await instants()).toEqual([
    '2025-03-18T18:00',
    '2025-03-25T18:00',
    '2025-04-01T17:00',
    '2025-04-08T17:00',
  ]);
  expect((await stored()).map(({ date }) => date.slice(11, 16))).toEqual(Array(4).fill('19:00'));
  expect(await send(WEEKLY)).toMatchObject({ created: 0, updated: 0, unchanged: 4, warnings: [] });
});

it.each([
  ['FREQ=WEEKLY;UNTIL=20250401T170000Z', ['03-18', '03-25', '04-01']],
  ['FREQ=WEEKLY;UNTIL=20250401T165959Z', ['03-18', '03-25']],
  ['FREQ=WEEKLY;UNTIL=20250325', ['03-18', '03-25']],
  ['FREQ=MONTHLY;BYDAY=3TU;COUNT=3', ['03-18', '04-15', '05-20']],
  ['FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,TH;COUNT=3', ['03-18', '03-20', '04-01']],
  ['FREQ=MONTHLY;BYMONTHDAY=31;UNTIL=20250601', ['03-18', '03-31', '05-31']],
])('follows %s', async (rule, days) => {
  await send([...WEEKLY.slice(0, -1), `RRULE:${rule}`]);
  expect((await stored()).map(({ date }) => date.slice(5, 10))).toEqual(days);
});

it('applies RDATE, EXDATE and overrides', async () => {
  await send(
    ['UID:one', 'RECURRENCE-ID:20250401T170000Z', 'SUMMARY:Moved to Wednesday', 'DTSTART:20250402T100000Z'],
    [...WEEKLY, 'EXDATE;TZID=Europe/Berlin:20250325T190000', 'RDATE;TZID=Europe/Berlin:20250501T100000'],
    [
      'UID:one',
      'RECURRENCE-ID;TZID=Europe/Berlin:20250408T190000',
      'STATUS:CANCELLED',
      'DTSTART:20250408T170000Z',
    ],
  );
  expect(await instants()).toEqual(['2025-03-18T18:00', '2025-04-02T10:00', '2025-05-01T08:00']);
  expect(titlesOf(await stored())[1]).toBe('Moved to Wednesday');
});

it('cuts a series at two years ahead', async () => {
  const { warnings } = await send([...NAMED, 'DTSTART:20250101', 'RRULE:FREQ=MONTHLY']);
  expect(warnings).toEqual([expect.stringContaining('was cut at two years ahead')]);
  const daysAhead = (Date.parse((await stored()).at(-1).date) - Date.now()) / DAY;
  expect(daysAhead).toBeGreaterThan(2 * 365 - 33);
  expect(daysAhead).toBeLessThan(2 * 365 + 2);
});

it('keeps the coming dates of a long series before the past ones', async () => {
  const report = await send([...NAMED, 'DTSTART:20000101', 'RRULE:FREQ=DAILY']);
  expect(report).toMatchObject({
    created: 1000,
    warnings: [expect.stringContaining('was cut to 1,000 dates')],
  });
  const days = (await stored()).map(({ date }) => Date.parse(date) / DAY);
  expect(days.at(-1) - days[0]).toBe(999);
  expect(days.at(-1) - Date.now() / DAY).toBeGreaterThan(2 * 365 - 2);
});

it.each([
  ['FREQ=SECONDLY', 1000, 'was cut'],
  ['FREQ=SECONDLY;COUNT=2000000000', undefined, 'the series'],
  ['FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30', 1, 'the series'],
  ['FREQ=SECONDLY;BYMONTH=2;BYMONTHDAY=30', 1, 'the series'],
])('finishes %s with a warning', async (rule, created, warning) => {
  const report = await send([...NAMED, 'DTSTART:20250101T100000Z', `RRULE:${rule}`]);
  expect(report).toMatchObject({
    created: created ?? expect.any(Number),
    failed: [],
    warnings: [expect.stringContaining(warning)],
  });
});

it('updates an event that was renamed in its calendar', async () => {
  await send([...NAMED, 'DTSTART:20250101']);
  const [{ uid }] = await stored();
  expect(await send(['UID:one', 'SUMMARY:Rust for Everyone', 'DTSTART:20250102'])).toMatchObject({
    created: 0,
    updated: 1,
  });
  expect(await stored()).toMatchObject([{ id: 1, uid, title: 'Rust for Everyone', date: '2025-01-02' }]);
});

it('creates no cancelled event, and names the stored ones that it cancels, or that have left their series in the past', async () => {
  const single = ['UID:two', 'SUMMARY:A single event', 'DTSTART:20250101'];
  expect(await send([...single, 'STATUS:CANCELLED'])).toMatchObject({
    created: 0,
    warnings: ['body: left out 1 cancelled event'],
  });
  await send(single, WEEKLY);
  const { warnings } = await send([...single, 'STATUS:CANCELLED'], [...WEEKLY, 'EXDATE:20250325T180000Z']);
  expect(warnings.sort()).toEqual([
    expect.stringMatching(/event 1, "A single event" .* is now cancelled/),
    expect.stringMatching(/event 3, .* on 2025-03-25.* is no longer in its series/),
  ]);
  expect(await stored()).toHaveLength(5);
});

it('says once what it leaves out', async () => {
  const extras = ['ORGANIZER:mailto:sam@example.com', 'BEGIN:VALARM', 'DESCRIPTION:Reminder', 'END:VALARM'];
  const { warnings } = await send(
    [...NAMED, 'DTSTART:20250101', ...extras],
    [...WEEKLY.slice(1), ...extras],
    ['BEGIN:VTODO', 'END:VTODO'],
  );
  expect(warnings).toEqual(['ORGANIZER', 'VALARM', 'VTODO'].map((name) => `body: ignored every ${name}`));
  expect((await stored())[0].description).toBe('');
});

it('reads one calendar however it was saved', async () => {
  const clean = calendarOf([
    'SUMMARY:Café für alle',
    'DESCRIPTION:one\\, two\\nthr',
    ' ee',
    'DTSTART;VALUE=DATE:20250814',
    'CATEGORIES:a,b\\,c',
  ]).replaceAll('\r\n', '\n');
  const files = [
    ...SAVED_AS.map(([, save]) => save(clean)),
    clean.replace(/^[A-Z]+|VEVENT|VCALENDAR/gm, (word) => word.toLowerCase()),
    clean.replaceAll('\n', '\r\r\n'),
    Buffer.from(Buffer.from(clean).toString('latin1').replace('\xc3', '\xc3\n\t'), 'latin1'),
  ];
  for (const file of files) {
    expect((await api.import(file, 'text/calendar')).body).toMatchObject({ created: 1, failed: [] });
    const [event] = await stored();
    expect(event).toMatchObject({
      title: 'Café für alle',
      description: 'one, two\nthree',
      date: '2025-08-14',
      tags: ['a', 'b,c'],
    });
    await api.delete(event.links.self);
  }
});

it('gives up the stored end of an event that no longer has one', async () => {
  await send([...NAMED, 'DTSTART:20270301T180000Z', 'DURATION:PT2H']);
  expect(await send([...NAMED, 'DTSTART:20270201T180000Z'])).toMatchObject({ updated: 1 });
  expect(await stored()).toMatchObject([{ date: '2027-02-01T18:00:00Z', endDate: null }]);
});

it('follows the file’s own definition of an abbreviation', async () => {
  const zone = OWN_ZONE.map((line) => line.replace('Customized Time Zone', 'EST'));
  await send(zone, [...NAMED, 'DTSTART;TZID=EST:20250714T180000']);
  expect(await instants()).toEqual(['2025-07-14T16:00']);
});

it.each(['20250307T230000Z', '20250308T050000Z'])(
  'takes the midnight %s out of a series of days',
  async (midnight) => {
    await send([...NAMED, 'DTSTART;VALUE=DATE:20250301', 'RRULE:FREQ=WEEKLY;COUNT=3', `EXDATE:${midnight}`]);
    expect((await stored()).map(({ date }) => date)).toEqual(['2025-03-01', '2025-03-15']);
  },
);

it('takes a description from X-ALT-DESC, decodes an ENCODING, and leaves out a link to a mail', async () => {
  const report = await send(
    [...NAMED, 'DTSTART:20250301', 'URL;VALUE=URI:message:%3C1%3E', 'X-ALT-DESC;FMTTYPE=text/html:<p>Hi</p>'],
    ['SUMMARY;ENCODING=QUOTED-PRINTABLE:Caf=C3=A9 for all', 'DTSTART:20250301'],
  );
  expect(report.warnings).toEqual([expect.stringContaining('HTML'), expect.stringContaining('each URL')]);
  expect(await stored()).toMatchObject([{ description: 'Hi', url: null }, { title: 'Café for all' }]);
});

it('changes nothing when its own feed has an end that floats beside an instant', async () => {
  const event = await api.createEvent({ date: '2025-03-01T18:00+01:00', endDate: '2025-03-01T20:00' });
  await api.import(await api.read('/api/events.ics'), 'text/calendar');
  expect(await stored()).toEqual([event]);
});
