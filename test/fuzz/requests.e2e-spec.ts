import fc from 'fast-check';
import { withDeadline } from '../../src/common/deadline';
import { encodeCursor } from '../../src/http/paging/cursor';
import { badFieldsOf, type Client, EVENT, nextPath, times } from '../support/client';
import { startService } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { CAP_MS, fuzz, mutationsOf, TEST_TIMEOUT_MS } from './fuzzing';

jest.setTimeout(TEST_TIMEOUT_MS);

const FULL_EVENT = {
  ...EVENT,
  date: '2027-03-04T18:00:00+01:00',
  endDate: '2027-03-04T21:00:00.123Z',
  timeZone: 'Europe/Paris',
  location: 'Café',
  url: 'https://example.com/a?b=c',
  capacity: 10,
  tags: ['Rust', 'Go'],
};
const WRITES = [
  ['POST', '/api/events'],
  ['PUT', '/api/events/1'],
  ['PATCH', '/api/events/1'],
  ['POST', '/api/tags'],
  ['PATCH', '/api/tags/1'],
];
const LISTS = [
  ...['id', '-id', 'date', '-date'].map((sort) => `/api/events?sort=${sort}&limit=1`),
  ...['/api/tags', '/api/tags/2/events', '/api/me/events', '/api/events.ics'].map(
    (path) => `${path}?limit=1`,
  ),
];

let api: Client;
beforeAll(async () => {
  api = await signIn(await startService({ AUTH_SECRET, RATE_LIMIT: '0' }), 'admin', { admin: true });
  await times(3, () => api.createEvent(FULL_EVENT));
});

/** The client also holds each answer to the OpenAPI document. The cap is on this process's own work. */
async function expectAnswer(method: string, path: string, body?: string) {
  const start = process.cpuUsage();
  const response = await withDeadline(
    api.send(method, path, body),
    10 * CAP_MS,
    () => new Error('no answer'),
  );
  expect(process.cpuUsage(start).user / 1000).toBeLessThan(CAP_MS);
  expect(response.status).toBeLessThan(500);
  return response;
}

it('answers any mutation of a JSON body without a failure of its own', () => {
  const samples = [FULL_EVENT, EVENT, { name: 'Rust' }, { Title: EVENT.title, unknown: { a: [1] } }];
  const words = ['"a":1,', '"a",', '{"a":', '\\u0000', '\\ud800', 'null', '.', 'a@b.', 'T00:00'];
  return fuzz(
    fc.tuple(
      fc.constantFrom(...WRITES),
      mutationsOf(
        samples.map((body) => JSON.stringify(body)),
        words,
        300_000,
      ),
    ),
    ([[method, path], body]) => expectAnswer(method, path, body),
    { runs: 150, share: 0.4 },
  );
});

it('answers any value in any field, and gives back what it has accepted', () => {
  const key = fc.constantFrom(
    ...Object.keys(FULL_EVENT),
    'name',
    'id',
    'links',
    '__proto__',
    'constructor',
    'toString',
  );
  const texts = mutationsOf(Object.values(FULL_EVENT).map(String), ['0', '-', 'Z', '+24:00', '/'], 150_000);
  const value = fc.oneof(
    texts,
    fc.array(texts, { maxLength: 2 }),
    fc.jsonValue({ maxDepth: 2 }),
    fc.dictionary(key, fc.jsonValue({ maxDepth: 1 }), { maxKeys: 2 }),
  );
  return fuzz(
    fc.tuple(fc.constantFrom(...WRITES), fc.oneof(key, key, texts), value),
    async ([[method, path], name, content]) => {
      const rest = path.includes('tags') ? { name: 'Rust' } : FULL_EVENT;
      const { status, body } = await expectAnswer(method, path, JSON.stringify({ ...rest, [name]: content }));
      if (status < 300) expect(await api.read(body.links.self)).toEqual(body);
    },
    { runs: 150, share: 0.4 },
  );
});

it('refuses a key of eyJ, 100,000 times', async () => {
  const body = JSON.stringify({ ...EVENT, ['eyJ'.repeat(100_000)]: 1 });
  expect((await expectAnswer('POST', '/api/events', body)).status).toBe(400);
});

it.each(['events', 'sources', 'webhooks'])('refuses a host of 300,000 accents in %s', async (list) => {
  const url = `https://a${'\u0301\u0316'.repeat(150_000)}.example`;
  const body = JSON.stringify(list === 'events' ? { ...EVENT, url } : { url });
  expect(badFieldsOf(await expectAnswer('POST', `/api/${list}`, body))).toEqual(['Url']);
});

it('gives a page or a 400 for any cursor, also one with a good check', async () => {
  const cursorOf = async (list: string) =>
    new URLSearchParams(nextPath((await api.get(list)).headers)?.split('?')[1]).get('cursor');
  const real = (await Promise.all(LISTS.map(cursorOf))).filter((cursor) => cursor !== null);
  const number = fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.double(), fc.nat(3));
  const forged = fc
    .tuple(fc.constantFrom('default', 'id', '-id', 'date', '-date'), fc.array(number, { maxLength: 3 }))
    .map(([order, position]) => encodeCursor(order, position));
  await fuzz(
    fc.tuple(fc.constantFrom(...LISTS), fc.oneof(forged, forged, mutationsOf(real, ['LA', 'MQ', '='], 1000))),
    async ([list, cursor]) => {
      const { status } = await expectAnswer(
        'GET',
        `${list}&cursor=${encodeURIComponent(cursor.toWellFormed())}`,
      );
      expect([200, 400]).toContain(status);
    },
    { runs: 200, share: 0.2 },
  );
});
