import { countStatuses, EVENT, nextPath, times } from '../support/client';
import { type Service, Site } from '../support/site';

let api: Service;
let twin: Service;
beforeAll(async () => {
  const site = await Site.create();
  [api, twin] = [await site.start(), await site.start()];
});

async function create() {
  const { body, headers } = await api.post('/api/events', EVENT);
  return { path: body.links.self, etag: headers.etag };
}

it('gives a strong ETag on POST, PUT and PATCH, which GET repeats until the JSON changes', async () => {
  const { path, etag } = await create();
  const seen = [etag];
  expect(etag).toMatch(/^"[^"]+"$/);
  for (const change of [() => api.patch(path, { capacity: 1 }), () => api.put(path, EVENT)]) {
    expect((await api.get(path)).headers.etag).toBe(seen.at(-1));
    seen.push((await change()).headers.etag);
  }
  expect(new Set(seen).size).toBe(3);
  expect((await api.patch(path, {})).headers.etag).toBe(seen.at(-1));
});

it('answers If-None-Match with 304 while the copy is current', async () => {
  const { path, etag } = await create();
  for (const header of [etag, `W/${etag}`, `"other", ${etag}`, '*'])
    expect(await api.get(path, { 'if-none-match': header })).toMatchObject({
      status: 304,
      text: '',
      headers: { etag },
    });
  await api.patch(path, { capacity: 1 });
  expect((await api.get(path, { 'if-none-match': etag })).status).toBe(200);
});

describe.each([
  ['PUT', { ...EVENT, capacity: 7 }, 200],
  ['PATCH', { capacity: 7 }, 200],
  ['DELETE', undefined, 204],
])('If-Match on %s', (method, body, success) => {
  it.each(['TAG', '"other", TAG', '*'])('takes %s', async (header) => {
    const { path, etag } = await create();
    expect((await api.send(method, path, body, { 'if-match': header.replace('TAG', etag) })).status).toBe(
      success,
    );
  });

  it.each(['"other"', 'W/TAG', 'nonsense'])('refuses %s, and writes nothing', async (header) => {
    const { path, etag } = await create();
    const response = await api.send(method, path, body, { 'if-match': header.replace('TAG', etag) });
    expect(response).toMatchObject({ status: 412, body: { error: 'precondition failed' } });
    expect((await api.get(path)).headers.etag).toBe(etag);
  });
});

it('lets exactly one of many writers with one ETag win, across instances', async () => {
  const { path, etag } = await create();
  const responses = await times(30, (index) =>
    [api, twin][index % 2].patch(path, { capacity: index + 1 }, { 'if-match': etag }),
  );
  expect(countStatuses(responses)).toEqual({ 200: 1, 412: 29 });
  expect(await api.read(path)).toEqual(responses.find(({ status }) => status === 200)?.body);
});

it('applies PATCHes of different fields that arrive together', async () => {
  const changes = {
    capacity: 5,
    location: 'Vienna',
    url: 'https://example.com',
    tags: ['Rust'],
    description: 'new',
  };
  await times(10, async () => {
    const { path } = await create();
    await Promise.all(
      Object.entries(changes).map(([field, value], index) =>
        [api, twin][index % 2].patch(path, { [field]: value }),
      ),
    );
    expect(await api.read(path)).toMatchObject(changes);
  });
});

it('never serves what another instance has changed or deleted', async () => {
  const { path } = await create();
  for (let capacity = 1; capacity <= 20; capacity++) {
    await twin.patch(path, { capacity });
    expect(await api.read(path)).toMatchObject({ capacity });
    expect(await api.read('/api/events?sort=-id&limit=1')).toMatchObject([{ capacity }]);
  }
  await twin.delete(path);
  expect((await api.get(path)).status).toBe(404);
});

it('keeps no later page past a change that another instance makes', async () => {
  const [oldest, older, newer] = [await create(), await create(), await create(), await create()];
  const second = nextPath((await api.get('/api/events?sort=-id&limit=1')).headers);
  const third = nextPath((await api.get(second)).headers);
  const seen = async (path) => (await api.read(path)).map(({ links, capacity }) => [links.self, capacity]);
  for (let capacity = 1; capacity <= 5; capacity++) {
    await twin.patch(older.path, { capacity });
    expect(await seen(second)).toEqual([[newer.path, null]]);
    expect(await seen(third)).toEqual([[older.path, capacity]]);
  }
  await twin.delete(older.path);
  expect(await seen(third)).toEqual([[oldest.path, null]]);
});

it('states the event’s own length in a 304 to HEAD', async () => {
  const { body, headers } = await api.post('/api/events', EVENT);
  expect(await api.send('HEAD', body.links.self, undefined, { 'if-none-match': headers.etag })).toMatchObject(
    {
      status: 304,
      headers: { 'content-length': headers['content-length'] },
    },
  );
});
