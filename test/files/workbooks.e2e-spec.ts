import { unpackWorkbook } from '../../src/imports/reading/sheets/workbook-archive';
import { titlesOf } from '../support/client';
import { type Service, startService } from '../support/site';
import { sample } from './calendars';
import { importAlone, saying } from './reading';
import { type Cell, partsOf, workbookOf, XLSX, zipOf } from './workbooks';

let api: Service;
beforeAll(async () => (api = await startService()));

const read = (file: Buffer, query = '') => importAlone(api, file, XLSX, query);
const readRows = (...rows: Cell[][]) => read(workbookOf({ Events: rows }));
const HEADER = ['Title', 'Date'];
const sheetWith = (title: string, date = '2031-03-04') => [HEADER, [title, date]];
/** 4 March 2031, in Excel's count from 1900. */
const DAY = 47911;

it.each<[string, object[], string[]]>([
  ['midnight-end.xlsx', [{}, { title: 'Late hack session', endDate: '2031-08-16T00:00' }], []],
  ['merged-cells.xlsx', ['09', '11', '13'].map((hour) => ({ date: `2031-03-08T${hour}:00` })), []],
  ['hyperlinks.xlsx', [{ url: 'https://example.org/e/1' }, { url: 'https://example.org/e/2' }], []],
  ['sheets.xlsx', [{ date: expect.stringContaining('2031-01') }], ['--sheet', '--sheet']],
  ['hidden-sheet.xlsx', [{ title: 'The visible programme' }], ['passed over 1 hidden sheet']],
  ['chart-sheet.xlsx', [{ title: 'With a chart sheet' }], ['ignored the column N']],
  ['1904.xlsx', [{ date: '2031-01-14T18:30' }], []],
  ['iso-cells.xlsx', [{ date: '2031-01-14T18:30' }], []],
])('reads %s', async (name, events, warnings) => {
  expect(await read(sample(name))).toMatchObject({ events, failed: [], warnings: saying(...warnings) });
});

describe('sheets', () => {
  const book = workbookOf({
    Drafts: { rows: sheetWith('Draft'), state: 'hidden' },
    Notes: [['Read me']],
    Spring: sheetWith('Go', '03/04/2031'),
    Secret: { rows: sheetWith('Secret'), state: 'veryHidden' },
    Summer: [...sheetWith('Rust', '15/07/2031'), ['No date']],
    Autumn: sheetWith('Zig', '2031-10-01'),
  });

  it("reads all that are visible with '*', as one file, and names the sheet of a row that fails", async () => {
    expect((await read(sample('sheets.xlsx'), '?sheet=*')).events).toHaveLength(3);
    expect(await read(book, '?sheet=*')).toMatchObject({
      events: [{ title: 'Go', date: '2031-04-03' }, { title: 'Rust' }, { title: 'Zig' }],
      failed: [{ source: 'body[Summer]:3' }],
      warnings: saying('ignored the sheet "Notes"', 'passed over 2 hidden sheets'),
    });
  });

  it('reads those that are named, in any letter case', async () => {
    expect(titlesOf((await read(book, '?sheet=autumn&sheet=Summer')).events)).toEqual(['Rust', 'Zig']);
  });

  it.each([
    ['Drafts', 'hidden sheets are never published'],
    ['Notes', 'has a sheet "Notes" that has no header row'],
    ['Winter', 'has no sheet "Winter"; its sheets are "Notes", "Spring", "Summer", "Autumn"'],
  ])('stores nothing if %s is among the names', async (name, message) => {
    expect(await read(book, `?sheet=Autumn&sheet=${name}`)).toMatchObject({
      message: expect.stringContaining(message),
      events: [],
    });
  });

  it('says so if only a hidden sheet has events', async () => {
    const file = workbookOf({ Drafts: { rows: sheetWith('Draft'), state: 'hidden' }, Notes: [['Read me']] });
    expect(await read(file)).toMatchObject({
      message: expect.stringContaining('1 hidden sheet'),
      events: [],
    });
  });

  it('warns that a CSV file has none', async () => {
    const { warnings } = await importAlone(api, 'title,date\nGo,2031-03-04', 'text/csv', '?sheet=*');
    expect(warnings).toEqual(saying('is not a workbook'));
  });
});

it('passes over hidden rows, and counts those that hold something', async () => {
  const rows = [...sheetWith('Draft'), ['Go', '2031-03-05'], ['Idea', 'soon'], []];
  expect(await read(workbookOf({ Events: { rows, hiddenRows: [2, 4, 5] } }))).toMatchObject({
    events: [{ title: 'Go' }],
    failed: [],
    warnings: saying('passed over 2 hidden rows'),
  });
});

it('gives a merged cell to the rows that it covers, and to no other row or column', async () => {
  const rows = [
    [...HEADER, 'Location', 'Description'],
    ['Draft', '2031-03-04', 'Library'],
    ['Go', '', ''],
    [''],
    ['Rust', '2031-03-05', 'Town hall'],
    ['Zig'],
    ['Elm', '2031-03-06'],
  ];
  const merges = ['B5:B6', 'C2:D4', 'B2:B4', 'C5:C6'];
  expect(await read(workbookOf({ Events: { rows, merges, hiddenRows: [2] } }))).toMatchObject({
    failed: [],
    events: [
      { title: 'Go', date: '2031-03-04', location: 'Library', description: '' },
      { title: 'Rust' },
      { title: 'Zig', date: '2031-03-05', location: 'Town hall' },
      { title: 'Elm', location: null },
    ],
  });
});

it.each<[Cell, string | null]>([
  [{ text: 'Sign up', link: 'https://example.org/?a=1&b=2#talk' }, 'https://example.org/?a=1&b=2#talk'],
  [{ text: 'https://example.org/shown', link: 'https://example.org/real' }, 'https://example.org/real'],
  [{ text: 'https://example.org/shown', link: 'flyer.pdf' }, 'https://example.org/shown'],
  [
    { formula: 'HYPERLINK("https://example.org/a,b","Sign up")', result: 'Sign up' },
    'https://example.org/a,b',
  ],
  [{ formula: 'HYPERLINK("https://example.org/" & $A2, "Sign up")' }, 'https://example.org/Go'],
  [{ formula: 'HYPERLINK(LOWER(A2),"Sign up")', result: 'Sign up' }, null],
])('takes %j in the url column for %s', async (cell, url) => {
  const { events, warnings } = await readRows([...HEADER, 'Link'], ['Go', '2031-03-04', cell]);
  expect([events[0].url, warnings]).toEqual([url, url ? [] : saying('left out each URL')]);
});

it('takes a link on the title only where there is no url column', async () => {
  const rows: Cell[][] = [
    [{ text: 'Go', link: 'https://example.org/go' }, '2031-03-04'],
    [{ formula: 'HYPERLINK("https://example.org/rust","Say ""Rust""")' }, '2031-03-05'],
  ];
  expect((await readRows(HEADER, ...rows)).events).toMatchObject([
    { title: 'Go', url: 'https://example.org/go' },
    { title: 'Say "Rust"', url: 'https://example.org/rust' },
  ]);
  expect((await readRows([...HEADER, 'URL'], ...rows)).events).toMatchObject([{ url: null }, { url: null }]);
});

it('takes midnight for a whole day only if every time in the file is midnight', async () => {
  const at = (days: number, as: 'both' | 'date' = 'both') => ({ days: DAY + days, as });
  const rows = [
    ['Title', 'Start', 'End'],
    ['Go', at(0), at(1)],
    ['Rust', at(2, 'date'), at(4)],
  ];
  expect((await readRows(...rows)).events).toMatchObject([
    { date: '2031-03-04', endDate: '2031-03-05' },
    { date: '2031-03-06', endDate: '2031-03-08' },
  ]);
  expect((await readRows(...rows, ['Zig', at(5.75)])).events).toMatchObject([
    { date: '2031-03-04T00:00', endDate: '2031-03-05T00:00' },
    { date: '2031-03-06', endDate: '2031-03-07' },
    { date: '2031-03-09T18:00' },
  ]);
});

it.each([
  ['0', 0],
  ['false', 0],
  ['1', 1462],
  ['true', 1462],
])('reads numbers and ISO cells alike with date1904="%s"', async (spelling, shift) => {
  const rows: Cell[][] = [
    [...HEADER, 'Time'],
    ['Numbers', { days: DAY - shift, as: 'date' }, { days: 0.75, as: 'time' }],
    ['ISO, apart', { iso: '2031-03-04', as: 'date' }, { iso: '18:00:00', as: 'time' }],
    ['ISO, together', { iso: '2031-03-04T18:00:00', as: 'both' }],
    ['ISO, with Z', { iso: '2031-03-04T18:00:00.000Z', as: 'both' }],
  ];
  const { events } = await read(workbookOf({ Events: rows }, spelling));
  expect(events.map(({ date }) => date)).toEqual(Array(4).fill('2031-03-04T18:00'));
});

it('reads dates in the built-in formats of East Asian editions, beside a theme that makes no sense', async () => {
  const parts = partsOf({
    Events: [
      [...HEADER, 'Time'],
      ['Go', { days: DAY, as: 'date' }, { days: 0.75, as: 'time' }],
    ],
  });
  parts['xl/styles.xml'] = parts['xl/styles.xml'].replace('"14"', '"31"').replace('"20"', '"32"');
  parts['xl/theme/theme1.xml'] = '<theme/>';
  parts['[Content_Types].xml'] = parts['[Content_Types].xml'].replace(
    '</Types>',
    '<Override PartName="/xl/theme/theme1.xml" ContentType="application/vnd.openxmlformats-officedocument.theme+xml"/></Types>',
  );
  expect(await read(zipOf(parts))).toMatchObject({ events: [{ date: '2031-03-04T18:00' }], warnings: [] });
});

it('takes an error, and a formula with no stored result, for an empty cell', async () => {
  const parts = partsOf({
    Events: [[...HEADER, 'Location'], ['Go', '2031-03-04', true], [{ formula: 'A2' }]],
  });
  const sheet = 'xl/worksheets/sheet1.xml';
  parts[sheet] = parts[sheet].replace('t="b"><v>1', 't="e"><v>#N/A').replace('<v/>', '');
  expect(await read(zipOf(parts))).toMatchObject({ events: [{ location: null }], failed: [] });
});

it('refuses an archive that is no workbook, and a sheet that is missing', async () => {
  const parts = partsOf({ Events: sheetWith('Go'), More: sheetWith('Rust') });
  delete parts['xl/worksheets/sheet1.xml'];
  for (const file of [zipOf({ 'content.xml': '<office:document-content/>' }), zipOf(parts)])
    expect((await read(file)).message).toContain('is a damaged Excel workbook');
});

it('unpacks no part but XML, so a large picture does not count towards the limit', async () => {
  const file = zipOf({
    ...partsOf({ Events: sheetWith('Go') }),
    'xl/media/image1.png': ' '.repeat(33 * 2 ** 20),
  });
  expect((await read(file)).created).toBe(1);
});

it('keeps no byte of a part beyond the size that the archive states for it', () => {
  const name = 'customXml/item1.xml';
  const file = zipOf({ ...partsOf({ Events: [] }), [name]: ' '.repeat(1_000_000) });
  // The central directory states a part's size 22 bytes before its name.
  file.writeUInt32LE(10, file.lastIndexOf(name) - 22);
  expect(unpackWorkbook(file, 10_000).zip.length).toBeLessThan(10_000);
});
