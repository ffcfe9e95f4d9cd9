import { SAVED_AS } from '../support/saved-as';
import { type Service, startService } from '../support/site';

let api: Service;
beforeAll(async () => (api = await startService()));

/** Imports into an empty list, and gives the report with the events that it made. */
async function read(file: unknown, type = 'text/csv', query = '') {
  const { body } = await api.import(file, type, query);
  const events = await api.read('/api/events');
  for (const { links } of events) await api.delete(links.self);
  return { ...body, events };
}

const SHEET =
  'Title,Date,Description,City\nCafé für alle,2025-10-31,"One, ""two""\nthree",Zürich\nRust for Beginners,2025-11-01,,\n';
const OBJECTS = [
  { title: 'Café für alle', date: '2025-10-31', description: 'One, "two"\nthree', location: 'Zürich' },
  { title: 'Rust for Beginners', date: '2025-11-01', description: '', location: null },
];
const CLEAN = { failed: [], events: OBJECTS };

it.each(SAVED_AS)('reads a sheet and JSON saved as %s', async (_how, save) => {
  expect(await read(save(SHEET))).toMatchObject(CLEAN);
  expect(await read(save(JSON.stringify(OBJECTS, null, 2)), 'application/json')).toMatchObject(CLEAN);
  expect(
    await read(save(OBJECTS.map((object) => JSON.stringify(object)).join('\n')), 'application/json'),
  ).toMatchObject(CLEAN);
});

it.each([
  ['semicolons', SHEET.replace(/,(?! )/g, ';')],
  ['tabs', SHEET.replace(/,(?! )/g, '\t')],
  ['Excel’s sep= line', `sep=;\n${SHEET.replace(/,(?! )/g, ';')}`],
  ['a title above the header', `Our events, 2025\n,,,\n${SHEET}`],
  ['empty rows', SHEET.replace('\nRust', '\n\n,,,\n  \nRust')],
  ['headers in another case', SHEET.replace('Title,Date', 'TITLE,start_date')],
  ['spaces around cells', SHEET.replace(/,(?! )/g, ' , ')],
  ['a short last row', SHEET.replace(',,\n', '\n')],
  ['a separator at the end of each row', SHEET.replace(/(City|Zürich|,,)\n/g, '$1,\n')],
])('reads a sheet with %s', async (_what, file) => {
  expect(await read(file)).toMatchObject({ ...CLEAN, warnings: [] });
});

it.each([
  ['31.10.2020', '2020-10-31'],
  ['31 Oct 2020', '2020-10-31'],
  ['Saturday, October 31st, 2020', '2020-10-31'],
  ['31. Oktober 2020', '2020-10-31'],
  ['2020/10/31', '2020-10-31'],
  ['31-Oct-20', '2020-10-31'],
  ['44135', '2020-10-31'],
  ['2020-10-31 00:00:00', '2020-10-31'],
  ['10/31/2020 6:00 PM', '2020-10-31T18:00'],
  ['10/31/2020 12:15 am', '2020-10-31T00:15'],
  ['31.10.2020 18:00:30', '2020-10-31T18:00:30'],
  ['Sat, 31 Oct 2020 18:00:00 +0100', '2020-10-31T18:00:00+01:00'],
  ['05/05/2020', '2020-05-05'],
])('reads the date %s', async (written, date) => {
  expect((await read(`title,date\nRust for Beginners,"${written}"`)).events).toMatchObject([{ date }]);
});

it.each([
  [
    'Subject,Start Date,Start Time,End Date,End Time',
    '10/31/2020,6:00 PM,11/1/2020,1:00 AM',
    { date: '2020-10-31T18:00', endDate: '2020-11-01T01:00' },
  ],
  [
    'Name,Start,End Time',
    '2020-10-31 18:00,21:00',
    { date: '2020-10-31T18:00', endDate: '2020-10-31T21:00' },
  ],
  [
    'Summary,Date,Venue,City,Country',
    '2020-10-31,Hall,,Austria',
    { location: 'Hall, Austria', description: '' },
  ],
  ['Title,Date,Location,City', '2020-10-31,Online,Vienna', { location: 'Online' }],
  [
    'Title,Date,Website URL,Categories',
    '2020-10-31,https://example.com,Rust; Go',
    { url: 'https://example.com', tags: ['Go', 'Rust'] },
  ],
  [
    'Title,Date,Link,Tags,Capacity',
    '2020-10-31,https://example.com,"Rust, Go",40',
    { url: 'https://example.com', tags: ['Go', 'Rust'], capacity: 40 },
  ],
])('knows the columns %s', async (header, cells, fields) => {
  expect((await read(`${header}\nRust for Beginners,${cells}`)).events).toMatchObject([
    { title: 'Rust for Beginners', ...fields },
  ]);
});

describe('the order of day and month', () => {
  const sheetOf = (...dates) =>
    ['title,date', ...dates.map((date) => `Rust for Beginners,${date}`)].join('\n');

  it.each([
    [['03/04/2025', '13/04/2025'], '', '2025-04-03'],
    [['03/04/2025', '04/13/2025'], '', '2025-03-04'],
    [['03/04/2025', '05/06/2025'], '?dateOrder=dmy', '2025-04-03'],
    [['03/04/2025', '05/06/2025'], '?dateOrder=mdy', '2025-03-04'],
  ])('is decided for all of %j%s', async (dates, query, first) => {
    expect((await read(sheetOf(...dates), 'text/csv', query)).events).toMatchObject([{ date: first }, {}]);
  });

  it.each([[['03/04/2025', '05/06/2025']], [['13/04/2025', '04/13/2025']]])(
    'is asked for, and nothing stored, with %j',
    async (dates) => {
      expect(await read(sheetOf('2025-01-01', ...dates))).toEqual({
        error: 'bad request',
        message: expect.stringContaining('--date-order'),
        events: [],
      });
    },
  );
});

it('lists each bad row with its line, warns once of a column, and stores the others', async () => {
  const rows = [
    'title,date,end date,description,Talk Deadline',
    'Rust for Beginners,2025-01-01,,"two\nlines",soon',
    'It ends too early,2025-01-02,2025-01-01,,soon',
    '',
    ',2025-02-01,,,',
    'No such day exists,2025-02-31,,,',
    'A comma, unquoted,2025-02-01,,,soon',
    'Rust for Everyone,2025-01-03,,,',
  ];
  expect(await read(rows.join('\r\n'))).toMatchObject({
    created: 2,
    failed: [
      {
        source: 'body:4',
        title: 'It ends too early',
        message: 'EndDate must not be before date (2025-01-02)',
      },
      {
        source: 'body:6',
        title: '',
        message: 'Title is required',
      },
      { source: 'body:7', message: expect.stringContaining('"2025-02-31" is not a date') },
      { source: 'body:8', message: expect.stringContaining('more cells than the header') },
    ],
    warnings: ['body: ignored the column Talk Deadline'],
  });
});

it('lists a JSON item that is no event with its line', async () => {
  const file = JSON.stringify([OBJECTS[1], 5, { ...OBJECTS[1], title: 12345678901 }], null, 1);
  expect(await read(file, 'application/json')).toMatchObject({
    created: 1,
    failed: [
      { source: 'body:8', message: 'this is not an object' },
      { source: 'body:9', message: 'Title must be a string' },
    ],
  });
});

it.each([
  [
    'a damaged .xlsx',
    Buffer.from('PK\x03\x04\x14\0\x06\0'),
    'text/csv',
    /Excel workbook.*save it as "CSV UTF-8"/,
  ],
  ['a web page', '<!DOCTYPE html><html>Sign in</html>', 'text/calendar', /web page.*\(\.ics\) address/],
  ['a database', 'SQLite format 3\0', 'text/csv', /coding-events import/],
  ['nothing', '\n', 'text/csv', /is empty/],
  [
    'a sheet with no date column',
    'title,city\nRust for Beginners,Vienna',
    'text/csv',
    /no header row with a title/,
  ],
  [
    'an unclosed quote',
    `${SHEET}"Never closed,2025-01-01\n`,
    'text/csv',
    /unclosed quote in the row at line 5/,
  ],
  [
    'JSON that is cut off',
    JSON.stringify(OBJECTS).slice(0, -5),
    'application/json',
    /not valid JSON.*cut off/,
  ],
  [
    'JSON of another shape',
    JSON.stringify({ data: { events: OBJECTS } }),
    'application/json',
    /array of objects/,
  ],
  [
    'a calendar that is cut off',
    'BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY:Rust for Beginners\nDTSTART:20250101\nEND:VEVENT\n',
    'text/calendar',
    /cut off/,
  ],
])('refuses %s with what it is and what to do', async (_what, file, type, message) => {
  expect(await read(file, type)).toEqual({
    error: 'bad request',
    message: expect.stringMatching(message),
    events: [],
  });
});

const rowOf = (columns: string, cells: string) => read(`Title,${columns}\nRust for Beginners,${cells}\n`);

it.each([
  ['Date,Time', '2027-03-14,18:00-20:00', '2027-03-14T18:00', '2027-03-14T20:00'],
  ['Date,Time', '2027-03-14,18:00 - 20:00', '2027-03-14T18:00', '2027-03-14T20:00'],
  ['Date,Time', '2027-03-14,9:00-11', '2027-03-14T09:00', '2027-03-14T11:00'],
  ['Date,Time', '2027-03-14,6-8 PM', '2027-03-14T18:00', '2027-03-14T20:00'],
  ['Date,Time', '2027-03-14,11:30 to 1pm', '2027-03-14T11:30', '2027-03-14T13:00'],
  ['Date', '14 Mar 2027 09:00–13:00', '2027-03-14T09:00', '2027-03-14T13:00'],
  ['Date', '2027-03-14 10:00-12:00', '2027-03-14T10:00', '2027-03-14T12:00'],
  ['Date', '2027-03-14 18:00-05:00', '2027-03-14T18:00-05:00', null],
  ['Date', '2027-03-14T06:00-07:00', '2027-03-14T06:00-07:00', null],
  ['Date', '3/14/2027 6:00 AM -07:00', '2027-03-14T06:00-07:00', null],
  ['Date', '14-Aug-16', '2016-08-14', null],
  [
    'Date,Start time,End time',
    '2027-03-13,2027-03-13 10:00,2027-03-14 18:00',
    '2027-03-13T10:00',
    '2027-03-14T18:00',
  ],
  ['Start time,End time', '2027-03-13 10:00,2027-03-14 18:00', '2027-03-13T10:00', '2027-03-14T18:00'],
  [
    'Date,Time,End time',
    '2027-03-13,1899-12-30 10:00,1899-12-30 18:00',
    '2027-03-13T10:00',
    '2027-03-13T18:00',
  ],
  ['Date,Time,All day', '2027-03-13,00:00,Waar', '2027-03-13', null],
])('reads %s: %s as from %s to %s', async (columns, cells, date, endDate) => {
  expect(await rowOf(columns, cells)).toMatchObject({ failed: [], events: [{ date, endDate }] });
});

it.each([
  ['Date', '14-16 Aug', 'is not a date'],
  ['Date', 'Aug 14th-16th', 'is not a date'],
  ['Date', '14 & 15 Sep', 'is not a date'],
  ['Date,Start', '2026-12-01,2027-03-13 10:00', 'two days that differ'],
])('does not guess at %s: %s', async (columns, cells, reason) => {
  expect(await rowOf(columns, cells)).toMatchObject({
    failed: [{ message: expect.stringContaining(reason) }],
    events: [],
  });
});

it('reads a list of tags in brackets, and says that it completes www.', async () => {
  expect(await rowOf('Date,Tags,Link', `2027-03-14,"['a', 'b']",www.example.com`)).toMatchObject({
    warnings: [expect.stringContaining('https://')],
    events: [{ tags: ['a', 'b'], url: 'https://www.example.com' }],
  });
});
