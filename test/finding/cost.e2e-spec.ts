import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { DataSource } from 'typeorm';
import { EventsRepository } from '../../src/events/events.repository';
import { countStatuses, times } from '../support/client';
import { type Service, Site } from '../support/site';
import { eventually, sleep } from '../support/waiting';

const COUNT = 1500;

let site: Site;
let api: Service;
beforeAll(async () => {
  site = await Site.create({ DESCRIPTION_MAX_LENGTH: '20000', LOG_LEVEL: 'silent' });
  const writer = await site.start();
  // 30 MB, which is more than the sockets between the service and a client can hold.
  for (const half of [0, 1]) {
    const event = (_, index) => ({
      title: `Event number ${half}-${index}`,
      description: 'a'.repeat(20_000),
      date: '2025-06-11',
      tags: ['all', `tag ${index % 50}`],
    });
    await writer.import(Array.from({ length: COUNT / 2 }, event), 'application/json');
  }
});
beforeEach(async () => (api = await site.start()));

/** The queries of events and tags from now on. Background work makes others. */
function watchQueries() {
  const queries: string[] = [];
  jest.spyOn(api.app.get(DataSource).logger, 'logQuery').mockImplementation((text) => {
    if (/\b(events|tags)\b/.test(text)) queries.push(text);
  });
  return queries;
}

/** A client that has the headers, and reads no further. */
async function stalledList(): Promise<IncomingMessage> {
  const [response] = await once(get(`${api.url}/api/events`), 'response');
  await sleep(500);
  return response;
}

it.each([
  '/api/events?',
  '/api/events?sort=date&from=2025-01-01&',
  '/api/events?tag=all&q=event&',
  '/api/tags/1/events?',
  '/api/tags?',
])(
  'costs the same number of queries for %s whatever the length of a page of up to a megabyte',
  async (path) => {
    const queries = watchQueries();
    await api.read(`${path}limit=11`);
    const forFew = queries.splice(0).length;
    expect(forFew).toBeGreaterThan(0);
    await api.read(`${path}limit=50`);
    expect(queries).toHaveLength(forFew);
  },
);

it('reads no further than a slow client, serves others meanwhile, and stops when it hangs up', async () => {
  const loads = jest.spyOn(api.app.get(EventsRepository), 'findByIds').mock.calls;
  const response = await stalledList();
  expect((await api.patch('/api/events/1', { capacity: 1 })).status).toBe(200);
  response.destroy();
  await eventually(
    async () =>
      (await new Promise((resolve) =>
        api.app.getHttpServer().getConnections((_, count) => resolve(count)),
      )) === 1,
  );
  await sleep(300);
  expect(loads.flatMap(([ids]) => ids).length).toBeLessThan(COUNT / 2);
});

it('reads one event for HEAD, and not the whole list', async () => {
  const queries = watchQueries();
  await api.send('HEAD', '/api/events');
  await sleep(500);
  // The first batch's versions and its size, the first event, and the sums for the ETag.
  expect(queries).toHaveLength(4);
});

it('gives a slow client all of the list in the end', async () => {
  expect(JSON.parse(await text(await stalledList()))).toHaveLength(COUNT);
});

it('aborts the connection when the database fails in mid-stream', async () => {
  const response = await stalledList();
  await site.sql('ALTER TABLE event_tags RENAME TO hidden_event_tags');
  await expect(text(response)).rejects.toThrow('aborted');
  await site.sql('ALTER TABLE hidden_event_tags RENAME TO event_tags');
});

it('lets 200 scans wait their turn, refuses the next, and serves other reads meanwhile', async () => {
  const { manager } = api.app.get(DataSource);
  const query = manager.query.bind(manager);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  let scanning = 0;
  jest.spyOn(manager, 'query').mockImplementation(async (text, values) => {
    if (!text.includes('search_text')) return query(text, values);
    scanning++;
    await released;
    // The titles are quicker to scan.
    return query(text.replaceAll('search_text', 'title'), values);
  });
  let refused = 0;
  const searches = times(220, async (index) => {
    const response = await api.get(`/api/events?q=word${index}&limit=1`);
    if (response.status === 503) refused++;
    return response;
  });
  await eventually(() => scanning > 0 && scanning + refused === 20);
  expect(scanning).toBeLessThanOrEqual(2);
  for (const path of ['/health', '/api/events/1', '/api/events?limit=1']) await api.read(path);
  release();
  expect(countStatuses(await searches)).toEqual({ 200: 220 - refused, 503: refused });
});
