import { type Client, EVENT, times, titlesOf } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { skipAhead } from '../support/waiting';

// More than one batch, so that whole lists are streamed.
const COUNT = 260;
const HOUR = 3_600_000;

let site: Site;
let api: Service;
let other: Service;
let owner: Client;
beforeAll(async () => {
  site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0' });
  [api, other] = [await site.start(), await site.start()];
  owner = await signIn(other, 'owner', { seconds: 100 * 3600 });
  await times(COUNT, (index) => owner.createEvent({ date: '2999-01-01', tags: ['all', `tag ${index}`] }));
});

const etagOf = async (path: string, client: Client = api) => (await client.get(path)).headers.etag;

describe('an ETag', () => {
  it.each([
    ['/api/events?limit=300', COUNT],
    ['/api/events?limit=5', 1],
    ['/api/events', COUNT],
    ['/api/events?from=now&sort=date&tag=all', COUNT],
    ['/api/events.ics', COUNT],
    ['/api/events.ics?limit=5', 1],
    ['/api/events.csv', COUNT],
    ['/api/events/1.ics', 1],
    ['/api/me/events', COUNT],
  ])('of %s gives 304 on every instance, until event %d changes', async (path, id) => {
    const reader = await signIn(api, 'owner');
    const etag = await etagOf(path, owner);
    expect((await reader.send('HEAD', path)).headers.etag).toBe(etag);
    expect(await reader.get(path, { 'if-none-match': `"old", ${etag}` })).toMatchObject({
      status: 304,
      text: '',
      headers: { etag },
    });
    const location = `Room ${path}`;
    await owner.patch(`/api/events/${id}`, { location });
    const changed = await reader.get(path, { 'if-none-match': etag });
    expect([changed.status, changed.text.replaceAll('\r\n ', '').includes(location)]).toEqual([200, true]);
    expect(changed.headers.etag).not.toBe(etag);
  });

  it('differs between formats, and follows what is added, deleted or counted', async () => {
    const paths = [
      '/api/events',
      '/api/events.ics',
      '/api/events.csv',
      '/api/events?limit=1&count=true',
      '/api/tags',
    ];
    const etags = () => Promise.all(paths.map((path) => etagOf(path)));
    const before = await etags();
    const { links } = await owner.createEvent({ tags: ['zzz'] });
    expect(new Set([...before, ...(await etags())]).size).toBe(2 * paths.length);
    await owner.delete(links.self);
    expect((await etags()).slice(0, 4)).toEqual(before.slice(0, 4));
  });

  it('of a feed stays while other events change, and changes when one of its own is over', async () => {
    const soon = new Date(Date.now() + HOUR).toISOString();
    await owner.createEvent({ date: soon, endDate: soon, tags: ['all'] });
    const path = '/api/events.ics?from=now&tag=all';
    const etag = await etagOf(path);
    await owner.createEvent();
    expect(await etagOf(path)).toBe(etag);
    skipAhead(2 * HOUR);
    expect(await etagOf(path)).not.toBe(etag);
  });
});

it('gives each of many readers of one page a write that was acknowledged before they asked', async () => {
  let isDone = false;
  const crowd = times(8, async () => {
    while (!isDone) await api.read('/api/events?limit=3');
  });
  for (let capacity = 1; capacity <= 20; capacity++) {
    await owner.patch('/api/events/2', { capacity });
    expect((await api.read('/api/events?limit=3'))[1].capacity).toBe(capacity);
  }
  isDone = true;
  await crowd;
});

it('serves nothing of a past that the database has lost', async () => {
  const lost = await owner.createEvent({ title: 'Of the lost past' });
  const read = async () =>
    titlesOf([await api.read(lost.links.self), ...(await api.read('/api/events?sort=-id&limit=1'))]);
  expect(await read()).toEqual([lost.title, lost.title]);
  // Another history gives the same id to another event, which has had as many edits.
  const { id } = await owner.createEvent();
  await site.sql(
    `DELETE FROM events WHERE id = ${lost.id}`,
    `UPDATE events SET id = ${lost.id} WHERE id = ${id}`,
  );
  expect(await read()).toEqual([EVENT.title, EVENT.title]);
});

describe('compression', () => {
  const fetchRaw = (path: string, encodings: string, headers = {}) =>
    api.get(path, { 'accept-encoding': encodings, ...headers });

  it.each(['gzip', 'br', 'deflate'])('gives pages, streams and files in %s', async (encoding) => {
    for (const path of ['/api/events?limit=20', '/api/events', '/api/events.ics', '/api/events.csv']) {
      const [plain, packed] = [await api.get(path), await fetchRaw(path, `${encoding}, identity;q=0.5`)];
      expect(packed.headers).toMatchObject({
        'content-encoding': encoding,
        etag: plain.headers.etag,
        vary: expect.stringContaining('Accept-Encoding'),
      });
      expect(packed.bytes.length).toBeLessThan(plain.bytes.length / 2);
      expect(packed.text).toBe(plain.text);
      expect(plain.headers['content-encoding']).toBeUndefined();
    }
  });

  it.each([
    ['/api/events/3', 'gzip'],
    ['/api/events', 'gzip;q=0'],
    ['/api/events', 'zstd'],
  ])('leaves %s as it is for %s', async (path, encodings) => {
    expect((await fetchRaw(path, encodings)).bytes.toString()).toBe((await api.get(path)).text);
  });

  it('leaves an event’s strong ETag good for If-Match', async () => {
    const { links } = await owner.createEvent({ description: 'a'.repeat(999) });
    const { headers } = await fetchRaw(links.self, 'gzip');
    expect(headers).toMatchObject({ 'content-encoding': 'gzip', etag: expect.stringMatching(/^"/) });
    expect((await fetchRaw(links.self, 'gzip', { 'if-none-match': headers.etag })).status).toBe(304);
    expect((await owner.patch(links.self, { capacity: 1 }, { 'if-match': headers.etag })).status).toBe(200);
  });
});
