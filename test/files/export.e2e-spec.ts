import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import ical from 'node-ical';
import { EVENT } from '../support/client';
import { type Service, startService } from '../support/site';

let api: Service;
beforeAll(async () => (api = await startService({ TITLE_MIN_LENGTH: '1' })));

const calendarFor = async (fields) => api.get(`${(await api.createEvent(fields)).links.self}.ics`);
/** node-ical shares no code with ical.js, which writes the feed. */
const eventsIn = (text: string) =>
  Object.values(ical.sync.parseICS(text)).filter((part) => part?.type === 'VEVENT');

it.each([
  [
    { date: '2025-08-14', endDate: '2025-08-16' },
    ['DTSTART;VALUE=DATE:20250814', 'DTEND;VALUE=DATE:20250817'],
  ],
  [
    { date: '2025-12-31', timeZone: 'Asia/Tokyo' },
    ['DTSTART;VALUE=DATE:20251231', 'DTEND;VALUE=DATE:20260101'],
  ],
  [{ date: '9999-12-31' }, ['DTSTART;VALUE=DATE:99991231', 'DURATION:P1D']],
  [{ date: '2025-06-11T19:00:00.5-07:00' }, ['DTSTART:20250612T020000Z']],
  [
    { date: '2025-03-29T19:00', endDate: '2025-03-30T19:00', timeZone: 'Europe/Berlin' },
    ['DTSTART:20250329T180000Z', 'DTEND:20250330T170000Z'],
  ],
  [
    { date: '2025-06-11T19:00', endDate: '2025-06-11T21:00' },
    ['DTSTART:20250611T190000', 'DTEND:20250611T210000'],
  ],
])('writes %j as %j', async (fields, lines) => {
  expect((await calendarFor(fields)).text.match(/^(DTSTART|DTEND|DURATION).*/gm)).toEqual(lines);
});

it('is read back by another parser', async () => {
  const fields = {
    description: 'a, b; c \\ d\nEND:VEVENT\nBEGIN:VEVENT\nthe end',
    location: 'Hall 1; Vienna',
    url: 'https://example.com/a,b;c',
    date: '2025-06-11T19:00+02:00',
    tags: ['C#', 'Rust'],
  };
  const { uid, links } = await api.createEvent(fields);
  const { text, headers } = await api.get(`${links.self}.ics`);
  expect(headers['content-type']).toBe('text/calendar; charset=utf-8');
  const { description, location, url, tags } = fields;
  expect(eventsIn(text)).toMatchObject([
    {
      uid,
      summary: EVENT.title,
      description: `${description}\n${url}`,
      location,
      url,
      categories: tags,
      start: new Date(fields.date),
    },
  ]);
});

it('names every feed, and asks for it to be refreshed hourly', async () => {
  const { links } = await api.createEvent();
  const headOf = async (service, path) =>
    (await service.read(path)).match(/^(NAME|X-WR-CALNAME|REFRESH|X-PUBLISHED).*/gm);
  const head = (name) => [
    `NAME:${name}`,
    `X-WR-CALNAME:${name}`,
    'REFRESH-INTERVAL;VALUE=DURATION:PT1H',
    'X-PUBLISHED-TTL:PT1H',
  ];
  for (const path of ['/api/events.ics', `${links.self}.ics`])
    expect(await headOf(api, path)).toEqual(head('Coding Events'));
  expect(await headOf(await startService({ CALENDAR_NAME: 'Rust, Wien' }), '/api/events.ics')).toEqual(
    head('Rust\\, Wien'),
  );
});

it('gives an empty feed the one component that RFC 5545 asks for, and takes it back', async () => {
  const feed = await api.read('/api/events.ics?tag=none');
  expect(feed).toMatch(/^BEGIN:VCALENDAR\r\n.*BEGIN:VTIMEZONE\r\n.*END:VTIMEZONE\r\nEND:VCALENDAR\r\n$/s);
  expect(eventsIn(feed)).toEqual([]);
  expect((await api.import(feed, 'text/calendar')).body).toMatchObject({
    created: 0,
    failed: [],
    warnings: [],
  });
});

it('percent-encodes URL, and adds it to a description that lacks it', async () => {
  const url = 'https://example.com/wien/café und 100%?q=a%20b';
  const [added] = eventsIn((await calendarFor({ description: 'Talks', url })).text);
  expect(added).toMatchObject({
    url: 'https://example.com/wien/caf%C3%A9%20und%20100%25?q=a%20b',
    description: `Talks\n${url}`,
  });
  const { text } = await calendarFor({ description: `See ${url} first`, url });
  expect(eventsIn(text)).toMatchObject([{ description: `See ${url} first` }]);
  expect(text).not.toContain('ADDED-LINE');
});

it('takes off only a line that is marked as added, and only while it is the last', async () => {
  const url = 'https://example.com/a';
  const { text } = await calendarFor({ description: 'Talks', url });
  const copies = [
    text,
    text.replace(/X-CODING-EVENTS-ADDED.*\r\n/, ''),
    text.replace(`\\n${url}`, '$&\\nPizza'),
  ];
  for (const [index, copy] of copies.entries())
    await api.import(copy.replace(/^(UID|SUMMARY):/gm, `$&${index}`), 'text/calendar', '?tag=copies');
  expect((await api.read('/api/events?tag=copies')).map(({ description }) => description)).toEqual([
    'Talks',
    `Talks\n${url}`,
    `Talks\n${url}\nPizza`,
  ]);
});

it('tells the status, and keeps a cancelled event', async () => {
  const { links } = await api.createEvent({ tags: ['status'] });
  const status = async () => (await api.read('/api/events.ics?tag=status')).match(/^STATUS.*/gm);
  expect(await status()).toEqual(['STATUS:CONFIRMED']);
  await api.patch(links.self, { status: 'cancelled' });
  expect(await status()).toEqual(['STATUS:CANCELLED']);
});

it('has the columns of version 1.0 in their places, and the new ones after them', async () => {
  expect(await api.read('/api/events.csv?tag=none')).toBe(
    '\uFEFFid,uid,title,description,date,endDate,timeZone,location,url,capacity,tags,going,waitlisted,createdAt,updatedAt,' +
      'status,joinFrom,joinUntil,startsAt,endsAt,seriesId,imageUrl,statusNote,metadata\r\n',
  );
});

// Compared with RFC 5545's own escapes, since node-ical misreads a backslash that is followed by an n.
it('escapes text, and drops the control characters that a calendar cannot hold', async () => {
  const { text } = await calendarFor({ description: 'C:\\new\r\nline\rtab\tbell\x07' });
  expect(text).toContain('DESCRIPTION:C:\\\\new\\nline\\ntab\tbell\r\n');
});

it('folds at 75 bytes, and never inside a character', async () => {
  for (let padding = 62; padding <= 68; padding++) {
    const title = 'a'.repeat(padding) + '🦀'.repeat(30);
    const { bytes, text } = await calendarFor({ title });
    const lines = bytes.toString('latin1').split('\r\n');
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(75);
    expect(text).not.toMatch(/\uFFFD|[^\r]\n/);
    expect(eventsIn(text)).toMatchObject([{ summary: title }]);
  }
});

it('keeps the UID through an edit, and raises SEQUENCE', async () => {
  const { uid, links } = await api.createEvent();
  const stamps = async () => (await api.read(`${links.self}.ics`)).match(/^(UID|SEQUENCE).*/gm);
  expect(await stamps()).toEqual([`UID:${uid}`, 'SEQUENCE:0']);
  await api.patch(links.self, { location: 'Vienna' });
  expect(await stamps()).toEqual([`UID:${uid}`, 'SEQUENCE:1']);
});

it.each([
  ['ics', 'text/calendar'],
  ['csv', 'text/csv'],
])('serves events.%s also for Accept: %s, with the list’s filters', async (suffix, accept) => {
  await api.createEvent({ title: `Only in ${suffix}`, tags: [suffix] });
  const negotiated = await api.get(`/api/events?tag=${suffix}`, {
    accept: `application/json;q=0.5, ${accept}`,
  });
  expect(negotiated.text).toBe(await api.read(`/events.${suffix}?tag=${suffix}`));
  expect(negotiated.text.match(/Only in \w+|Halloween/g)).toEqual([`Only in ${suffix}`]);
  expect(negotiated.headers).toMatchObject({ vary: 'Accept', 'content-type': `${accept}; charset=utf-8` });
  expect((await api.get('/api/events')).headers.vary).toBe('Accept');
});

it('writes a sheet that Excel reads as UTF-8, and whose formulas stay text', async () => {
  const starts = ['=SUM(A1)', '+1', '-1', '@a', '\ta', '\ra'];
  for (const description of starts)
    await api.createEvent({ title: '=SUM(A1:A9)', description, tags: ['=formula'] });
  const { text } = await api.get('/api/events.csv?tag==formula');
  expect(text).toMatch(/^\uFEFFid,uid,title,.*\r\n/);
  expect(parse(text, { bom: true, columns: true })).toMatchObject(
    starts.map((start) => ({ title: "'=SUM(A1:A9)", description: `'${start}`, tags: "'=formula" })),
  );
});

describe('the round trip', () => {
  const awkward = (pieces, maxLength) =>
    fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength });
  const PIECES = ['a', 'é', '🦀', ' ', ',', ';', '"', "'", '\\', '=', 'n', ':', '-'];
  const name = awkward(PIECES, 10).filter((text) => text.trim() !== '');
  const timing = fc.constantFrom(
    { date: '2025-08-14' },
    { date: '2025-08-14', endDate: '2025-08-14' },
    { date: '2025-08-14', endDate: '2025-08-16', timeZone: 'Asia/Tokyo' },
    { date: '2025-06-11T00:00' },
    { date: '2025-06-11T19:00', endDate: '2025-06-11T21:00', timeZone: 'Europe/Vienna' },
    { date: '2025-06-11T19:00:00.6135516-07:00' },
    { date: '0001-01-01' },
    { date: '9999-12-31' },
  );
  const anyEvent = fc.record({
    title: name,
    description: awkward([...PIECES, '\n', '\r\n', '\t', 'END:VEVENT'], 60),
    location: fc.option(name),
    url: fc.option(
      fc.constantFrom('https://example.com/a,b;c\\d', 'https://example.com/é', 'https://example.com'),
    ),
    status: fc.constantFrom('scheduled', 'cancelled'),
    joinFrom: fc.constantFrom(null, '2025-01-01', '2025-01-01T00:00', '2025-01-01T09:00:00+01:00'),
    joinUntil: fc.constantFrom(null, 'start', '2025-02-01'),
    capacity: fc.option(fc.constant(1000)),
    tags: fc.array(name, { maxLength: 3 }),
    timing,
  });

  let source: Service;
  beforeAll(async () => {
    source = await startService({ TITLE_MIN_LENGTH: '1' });
    for (const { timing, ...fields } of fc.sample(anyEvent, { seed: 20250814, numRuns: 270 }))
      await source.createEvent({ ...fields, ...timing });
  });

  const carried = (events) => events.map((event) => ({ ...event, uid: 0, createdAt: 0, updatedAt: 0 }));
  const withoutIdentity = (feed) => feed.replace(/^(UID|DTSTAMP|CREATED|LAST-MODIFIED):.*/gm, '');

  it.each([
    ['/api/events', 'application/json', carried],
    ['/api/events.csv', 'text/csv', carried],
    ['/api/events.ics', 'text/calendar', undefined],
  ])(
    'of %s loses nothing in an empty database, and changes nothing in its own',
    async (path, type, compare) => {
      const { bytes, headers, text } = await source.get(path);
      expect(headers['transfer-encoding']).toBe('chunked');
      const empty = await startService({ TITLE_MIN_LENGTH: '1' });
      const report = { created: 0, updated: 0, unchanged: 0, failed: [], warnings: [] };
      expect((await empty.import(bytes, type)).body).toEqual({ ...report, created: 270 });
      if (compare)
        expect(compare(await empty.read('/api/events'))).toEqual(compare(await source.read('/api/events')));
      else expect(withoutIdentity(await empty.read(path))).toBe(withoutIdentity(text));

      for (const service of [source, empty])
        expect((await service.import(bytes, type)).body).toEqual({ ...report, unchanged: 270 });
    },
  );
});
