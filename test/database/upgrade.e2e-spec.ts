import { idsOf } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';
import { setClock, skipAhead } from '../support/waiting';
import { kindOf, loadDump, readSample } from './load-dump';

// Each sample is a database that release 1.0.0 wrote: SQLite's file, or what pg_dump or mariadb-dump made of it.
// Beside it are a request that the release got with an Idempotency-Key, its response, and answers to reads.

let api: Service;
let released;
const lasting = { seconds: 100 * 365 * 86_400, email: undefined };

beforeAll(async () => {
  const site = await Site.create({ AUTH_SECRET });
  await loadDump(site, '1.0.0');
  released = JSON.parse(readSample(`upgrade-samples/1.0.0-${kindOf(site)}.json`).toString());
  skipAhead(Date.parse(released.response.createdAt) + 60_000 - Date.now());
  api = await site.start();
});
beforeEach(() => setClock(Date.parse(released.response.createdAt) + 120_000));

it('answers as the release did, with the new fields at their defaults', async () => {
  const owner = await signIn(api, 'owner', lasting);
  for (const [path, answer] of Object.entries<object>(released.answers))
    expect(await owner.read(path)).toMatchObject(answer);
  const defaults = { status: 'scheduled', joinFrom: null, joinUntil: null, seriesId: null, endsAt: null };
  expect(await api.read('/api/events')).toMatchObject([
    { ...defaults, startsAt: '2027-03-05T01:00:00.000Z' },
    { ...defaults, startsAt: null },
  ]);
  expect(await owner.read('/api/events/1/members/3')).toMatchObject({ role: 'member', position: 1 });
});

it('finds a stored evening until its day is over', async () => {
  setClock('2027-03-04T23:59-07:00');
  expect(idsOf(await api.read('/api/events?from=now'))).toEqual([1]);
  setClock('2027-03-05T00:00-07:00');
  expect(await api.read('/api/events?from=now')).toEqual([]);
});

it('knows a request that is sent again across the upgrade', async () => {
  // Not through `api`, which would miss the new fields in the first response.
  const headers = {
    authorization: `Bearer ${await tokenFor('owner', lasting)}`,
    'content-type': 'application/json',
    'idempotency-key': 'before-the-upgrade',
  };
  const send = (more: object) =>
    fetch(`${api.url}/api/events`, {
      method: 'POST',
      headers,
      body: JSON.stringify({ ...released.request, ...more }),
    });
  for (const more of [{}, { status: 'scheduled', joinFrom: null, joinUntil: '' }]) {
    const response = await send(more);
    expect([response.headers.get('idempotent-replayed'), await response.json()]).toEqual([
      'true',
      released.response,
    ]);
  }
  expect((await send({ status: 'cancelled' })).status).toBe(422);
});

it('goes on from there, with the next id, the line and a released client’s PUT', async () => {
  const [owner, ada, sam] = await Promise.all(
    ['owner', 'ada', 'sam'].map((user) => signIn(api, user, lasting)),
  );
  expect((await owner.createEvent()).id).toBe(4);
  await ada.delete('/api/events/1/members');
  expect(await sam.read('/api/events/1/members/me')).toMatchObject({ status: 'going' });

  const life = { status: 'cancelled', joinFrom: '2027-01-01', joinUntil: 'start' };
  for (const event of released.answers['/api/events']) {
    await owner.patch(event.links.self, life);
    const { body } = await owner.put(event.links.self, { ...event, capacity: 2 });
    expect(body).toMatchObject({ ...life, capacity: 2, tags: event.tags });
  }
});
