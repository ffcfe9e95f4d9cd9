import { once } from 'node:events';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { EventsRepository } from '../../src/events/events.repository';
import { type Client, EVENT, idsOf, nextPath, times } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, sleep } from '../support/waiting';

// Each description is 60 KB in UTF-8, so these few events are 3 MB.
const COUNT = 50;
const DESCRIPTION = '語'.repeat(20_000);
const IDS = Array.from({ length: COUNT }, (_, index) => index + 1);

let site: Site;
let api: Service;
let owner: Client;
beforeAll(async () => {
  site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0', DESCRIPTION_MAX_LENGTH: '20000' });
  api = await site.start();
  owner = await signIn(api, 'owner');
  await times(COUNT, () => owner.createEvent({ description: DESCRIPTION, date: '2999-01-01' }));
});

it.each(['/api/events?limit=1000', '/api/events', '/api/events.ics?limit=1000', '/api/events.csv'])(
  'reads little of %s for a client that does not read, and all of it once the client does',
  async (path) => {
    const expected = (await api.get(path)).text;
    const loads = jest.spyOn(api.app.get(EventsRepository), 'findByIds').mock.calls;
    const loadedBytes = () => loads.flatMap(([ids]) => ids).length * Buffer.byteLength(DESCRIPTION);
    const request = get(api.url + path, { agent: false });
    // A corked socket behaves as if the system's buffers were full, which would take many megabytes.
    const [socket] = await once(api.app.getHttpServer(), 'connection');
    socket.cork();
    await eventually(() => socket.writableLength > 0);
    await sleep(100);
    await api.read('/health');
    expect(loadedBytes()).toBeLessThan(700_000);
    expect(socket.writableLength).toBeLessThan(300_000);

    socket.uncork();
    expect(String(await buffer((await once(request, 'response'))[0]))).toBe(expected);
    expect(expected.replaceAll('\r\n ', '').split(DESCRIPTION)).toHaveLength(COUNT + 1);
  },
);

it.each(['/api/events', '/api/me/events'])(
  'gives a large page of %s whole, with its Link and count',
  async (path) => {
    const first = await owner.get(`${path}?limit=30&count=true&sort=-id`);
    expect(first.headers).toMatchObject({ 'x-total-count': `${COUNT}`, 'transfer-encoding': 'chunked' });
    const second = await owner.get(nextPath(first.headers) as string);
    expect([idsOf(first.body), idsOf(second.body)]).toEqual([
      IDS.slice(20).reverse(),
      IDS.slice(0, 20).reverse(),
    ]);
    expect(second.headers.link).toBeUndefined();
  },
);

it('gives a large page one ETag, whatever is cached, until one of its events changes', async () => {
  const cold = await signIn(await site.start(), 'owner');
  await times(COUNT, (index) => api.read(`/api/events/${index + 1}`));
  for (const path of ['/api/events?limit=40', '/api/events.ics?limit=40', '/api/me/events?limit=40']) {
    const { etag } = (await owner.get(path)).headers;
    await owner.patch('/api/events/41', { location: path });
    expect((await cold.get(path, { 'if-none-match': etag })).status).toBe(304);
    await owner.patch('/api/events/40', { location: path });
    expect((await cold.get(path, { 'if-none-match': etag })).status).toBe(200);
  }
});

it('streams a large page of any other list too', async () => {
  const series = { ...EVENT, description: DESCRIPTION, date: '2999-01-01', repeat: 'FREQ=WEEKLY;COUNT=2' };
  await times(21, () => owner.post('/api/series', series));
  const { body, headers } = await api.get('/api/series?limit=20');
  expect([idsOf(body), headers['transfer-encoding']]).toEqual([IDS.slice(0, 20), 'chunked']);
  expect(idsOf(await api.read(nextPath(headers) as string))).toEqual([21]);
  expect((await api.get('/api/series?limit=20', { 'if-none-match': headers.etag })).status).toBe(304);
  await owner.patch('/api/series/20', { location: 'Room 2' });
  expect((await api.get('/api/series?limit=20', { 'if-none-match': headers.etag })).status).toBe(200);
});
