import { badFieldsOf, EVENT } from '../support/client';
import { type Service, startService } from '../support/site';

let api: Service;
beforeAll(async () => (api = await startService()));

const names = (count) => Array.from({ length: count }, (_, index) => `tag ${String(index).padStart(2, '0')}`);
const urlOfLength = (length) => 'https://example.com/'.padEnd(length, 'a');

it.each<[string, string, unknown]>([
  ['title', 'of 10 characters', 'a'.repeat(10)],
  ['title', 'of 100 emoji', '🦀'.repeat(100)],
  ['title', 'that looks like SQL', "'); DROP TABLE events; -- ? $1 \\' :id"],
  ['description', 'that is empty', ''],
  ['description', 'of 999 emoji', '🦀'.repeat(999)],
  ['description', 'with white space', '  a\tb\r\nc\n '],
  ['timeZone', 'in its own spelling', 'europe/vienna'],
  ['timeZone', 'by an older name', 'Asia/Calcutta'],
  ['timeZone', 'UTC', 'UTC'],
  ['location', 'of 300 emoji', '🦀'.repeat(300)],
  ['url', 'that a browser would tidy', 'HTTP://Bücher.example/a b'],
  ['url', 'on localhost', 'http://localhost:3000'],
  ['url', 'of 2,000 characters', urlOfLength(2000)],
  ['capacity', '1', 1],
  ['capacity', '1,000,000', 1_000_000],
  ['tags', 'with 20 names', names(20)],
])('keeps a %s %s', async (field, _what, value) => {
  const { links } = await api.createEvent({ [field]: value });
  expect((await api.read(links.self))[field]).toEqual(value);
});

const REFUSED: Record<string, unknown[]> = {
  Title: [
    'a'.repeat(9),
    '🦀'.repeat(9),
    'a'.repeat(101),
    '   padded   ',
    'two\nlines of it',
    'with a\ttab in it',
    'with \u0085 in it',
    'a NUL \0 in it',
    'half \ud83e a pair',
    12345678901,
    ['a long enough title'],
    {},
  ],
  Description: ['a'.repeat(1000), '\0', '\udd80', 5, false],
  EndDate: ['2020-10-30', '2020-10-31T18:00', 20201101],
  TimeZone: ['Mars/Olympus', '+01:00', 'Pacific Standard Time', 1],
  Location: ['a'.repeat(301), '\0', 5],
  Url: [
    'example.com',
    'ftp://example.com',
    'javascript:alert(1)',
    'https://',
    'https://example.com/\n',
    urlOfLength(2001),
  ],
  Capacity: [0, -1, 1_000_001, 1.5, '5', true],
  Tags: ['Rust', [''], [' '], [5], [null], ['a'.repeat(41)], ['a\nb'], names(21)],
};

describe.each(Object.entries(REFUSED))('%s', (key, values) => {
  it.each(values.map((value) => [JSON.stringify(value).slice(0, 30), value]))(
    'refuses %s',
    async (_shown, value) => {
      const field = key[0].toLowerCase() + key.slice(1);
      const event = await api.createEvent();
      expect(badFieldsOf(await api.post('/api/events', { ...EVENT, [field]: value }))).toEqual([key]);
      expect(badFieldsOf(await api.put(event.links.self, { ...EVENT, [field]: value }))).toEqual([key]);
      expect(badFieldsOf(await api.patch(event.links.self, { [field]: value }))).toEqual([key]);
      expect(await api.read(event.links.self)).toEqual(event);
    },
  );
});

it('trims the title', async () => {
  expect((await api.createEvent({ title: ' \t A padded title\n' })).title).toBe('A padded title');
});

it('lists every bad field at once, by its capitalised name', async () => {
  const { status, body } = await api.post('/api/events', { TITLE: 'short', enddate: 'soon', colour: 'red' });
  expect(status).toBe(400);
  expect(Object.keys(body)).toEqual(['error', 'fields']);
  expect(badFieldsOf({ body })).toEqual(['Title', 'Description', 'Date', 'EndDate', 'colour']);
});

it('matches names in any letter case', async () => {
  const { body } = await api.post('/api/events', {
    TITLE: EVENT.title,
    dEsCrIpTiOn: '',
    Date: EVENT.date,
    TimeZone: 'UTC',
    ID: 7,
  });
  expect(body).toMatchObject({ title: EVENT.title, description: '', timeZone: 'UTC' });
});

it.each(['Title', 'title'])('refuses a title that is sent again as %s', async (name) => {
  const body = JSON.stringify(EVENT).replace('{', `{"${name}":"Another long title",`);
  expect(badFieldsOf(await api.post('/api/events', body))).toEqual(['Title']);
});

it.each(['constructor', 'toString', '__proto__', 'hasOwnProperty', 'ownerId', 'version'])(
  'refuses the unknown field %s',
  async (name) => {
    const body = JSON.stringify(EVENT).replace('{', `{"${name}":{"a":1},`);
    expect(badFieldsOf(await api.post('/api/events', body))).toEqual([name]);
  },
);

it('moves its limits, their messages and OpenAPI with the settings', async () => {
  const moved = await startService({ TITLE_MIN_LENGTH: '3', DESCRIPTION_MAX_LENGTH: '20000' });
  const longest = { title: 'abc', description: '🦀'.repeat(20_000) };
  expect(await moved.read((await moved.createEvent(longest)).links.self)).toMatchObject(longest);

  expect(
    (await moved.post('/api/events', { ...EVENT, title: 'ab', description: 'a'.repeat(20_001) })).body.fields,
  ).toEqual([
    { Title: 'must be between 3 and 100 characters in length' },
    { Description: 'must be less than 20001 characters in length' },
  ]);
  const { schemas } = (await moved.read('/swagger/v1/swagger.json')).components;
  for (const name of ['NewEvent', 'EventChanges'])
    expect(schemas[name].properties).toMatchObject({
      title: { minLength: 3 },
      description: { maxLength: 20_000 },
    });
});
