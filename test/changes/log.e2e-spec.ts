import { ChangeLog } from '../../src/changes/change-log';
import { badFieldsOf, type Client, EVENT, times } from '../support/client';
import { failOnTitle } from '../support/databases';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { skipAhead } from '../support/waiting';
import { follow } from './following';

const DAY = 86_400_000;

let site: Site;
let api: Service;
let [owner, ada, sam, admin]: Client[] = [];
beforeAll(async () => {
  site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0', LOG_LEVEL: 'silent' });
  api = await site.start();
  [owner, ada, sam] = await Promise.all(['owner', 'ada', 'sam'].map((user) => signIn(api, user)));
  admin = await signIn(api, 'admin', { admin: true });
});

const idOf = async (person: Client) => (await person.read('/api/me')).id;

it('records an event’s whole life in order, and shows the people in it to admins alone', async () => {
  const [everyone, admins] = [await follow(owner), await follow(admin)];
  const [ownerId, adaId, samId] = [await idOf(owner), await idOf(ada), await idOf(sam)];
  const { id: eventId, links } = await owner.createEvent({ capacity: 1 });
  await ada.post(links.members);
  await sam.post(links.members);
  await ada.delete(links.members);
  await owner.patch(`${links.members}/${samId}`, { role: 'organiser' });
  await sam.patch(links.self, { location: 'Library' });
  await owner.patch(links.self, { status: 'cancelled' });
  await owner.delete(links.self);

  const life = [
    { type: 'event.created', actorId: ownerId },
    { type: 'member.joined', actorId: adaId, personId: adaId },
    { type: 'member.joined', actorId: samId, personId: samId },
    { type: 'member.left', actorId: adaId, personId: adaId },
    { type: 'member.promoted', actorId: adaId, personId: samId },
    { type: 'member.updated', actorId: ownerId, personId: samId },
    { type: 'event.updated', actorId: samId },
    { type: 'event.cancelled', actorId: ownerId },
    { type: 'event.deleted', actorId: ownerId },
  ];
  const at = expect.stringMatching(/^\d{4}-.*\.\d{3}Z$/);
  expect(await everyone.next()).toEqual(life.map(({ type }) => ({ type, eventId, at })));
  expect(await admins.next()).toEqual(life.map((change) => ({ ...change, eventId, at })));
});

it('records nothing for a write that changes nothing, is refused or rolls back', async () => {
  const { links } = await owner.createEvent();
  await site.sql(...failOnTitle(site.databaseUrl, 'Never to be stored'));
  const log = await follow(api);
  const responses = [
    await owner.put(links.self, EVENT),
    await ada.delete(links.self),
    await owner.post('/api/events', { ...EVENT, title: 'Never to be stored' }),
  ];
  expect(responses.map(({ status }) => status)).toEqual([200, 403, 500]);
  expect(await log.next()).toEqual([]);
});

it('records what a tag, a series and the command change', async () => {
  const { id, links } = await owner.createEvent({ tags: ['Rsut'] });
  const [tag] = await api.read(links.tags);
  const log = await follow(api);
  await admin.patch(`/api/tags/${tag.id}`, { name: 'Rust' });
  await owner.delete(`${links.tags}/${tag.id}`);
  await owner.put(`${links.tags}/${tag.id}`);
  await admin.delete(`/api/tags/${tag.id}`);
  expect(await log.lines()).toEqual(Array(4).fill(`event.updated ${id}`));

  const { body } = await owner.post('/api/series', {
    ...EVENT,
    date: '2999-01-01',
    repeat: 'FREQ=MONTHLY;COUNT=2',
  });
  const dates = await api.read(`/api/series/${body.id}/events`);
  expect(await log.lines()).toEqual(dates.map((date) => `event.created ${date.id}`));

  await site.run([
    'import',
    site.write('one.json', JSON.stringify([{ ...EVENT, title: 'From the command' }])),
  ]);
  const [imported] = await api.read('/api/events?q=command');
  expect(await log.lines()).toEqual([`event.created ${imported.id}`]);
});

it('records a person’s erasure, and then names them nowhere', async () => {
  const leaver = await signIn(api, 'leaver');
  const log = await follow(admin);
  const [own, joined] = [await leaver.createEvent(), await owner.createEvent()];
  await leaver.post(joined.links.members);
  await leaver.delete('/api/me');
  expect(await log.next()).toMatchObject([
    { type: 'event.created', eventId: own.id, actorId: null },
    { type: 'event.created', actorId: await idOf(owner) },
    { type: 'member.joined', actorId: null, personId: null },
    { type: 'member.left', eventId: joined.id, actorId: null, personId: null },
    { type: 'member.left', eventId: own.id, actorId: null, personId: null },
  ]);
});

it('shows no people to an admin whose token is revoked', async () => {
  const former = await signIn(api, 'former admin', { admin: true });
  const log = await follow(former);
  await owner.createEvent();
  await former.delete('/api/me/tokens');
  expect((await log.next()).map(Object.keys)).toEqual([['type', 'eventId', 'at']]);
});

it('gives 100 changes unless limit says otherwise, and none without a cursor', async () => {
  const { cursor } = await follow(api);
  await times(101, () => owner.createEvent());
  const page = (query = '') => api.read(`/api/changes?after=${cursor}${query}`);
  const sizes = [await page(), await page('&limit=1'), await page('&limit=101'), await page('&limit=1000')];
  expect(sizes.map(({ changes, more }) => [changes.length, more])).toEqual([
    [100, true],
    [1, true],
    [101, false],
    [101, false],
  ]);
  expect(await api.read('/api/changes')).toEqual({ changes: [], cursor: sizes[3].cursor, more: false });
  for (const [query, field] of [
    ['limit=0', 'limit'],
    ['limit=1001', 'limit'],
    ['after=nonsense', 'after'],
  ])
    expect(badFieldsOf(await api.get(`/api/changes?${query}`))).toEqual([field]);
});

it('misses no change and doubles none while two instances write', async () => {
  const instances = [api, await site.start()];
  const writers = await Promise.all(instances.map((instance) => signIn(instance, 'owner')));
  const log = await follow(api);
  let isDone = false;
  const writing = times(12, async (index) => {
    const lines: string[] = [];
    for (let round = 0; round < 8; round++) {
      const { id, links } = await writers[index % 2].createEvent();
      await writers[round % 2].patch(links.self, { capacity: 1 });
      lines.push(`event.created ${id}`, `event.updated ${id}`);
    }
    return lines;
  }).finally(() => (isDone = true));
  const seen: string[] = [];
  for (let turn = 0, isLast = false; !isLast; turn++) {
    isLast = isDone;
    seen.push(...(await log.next(instances[turn % 2])).map(({ type, eventId }) => `${type} ${eventId}`));
  }
  const written = await writing;
  expect(seen).toHaveLength(written.flat().length);
  for (const lines of written) expect(seen.filter((line) => lines.includes(line))).toEqual(lines);
});

it('keeps changes for 30 days, and gives 410 only to a cursor that has missed one', async () => {
  const fresh = await Site.create();
  const open = await fresh.start();
  const early = await follow(open);
  await open.createEvent();
  const [behind] = [await follow(open), await open.createEvent()];
  const current = await follow(open);
  const statuses = async () => {
    await open.app.get(ChangeLog).prune();
    return times(
      3,
      async (index) =>
        (await open.get(`/api/changes?after=${[early, behind, current][index].cursor}`)).status,
    );
  };
  skipAhead(29.9 * DAY);
  expect(await statuses()).toEqual([200, 200, 200]);
  skipAhead(0.2 * DAY);
  expect(await statuses()).toEqual([410, 410, 200]);
  expect(await fresh.sql('SELECT id FROM changes')).toEqual([]);
  await open.createEvent();
  expect(await current.lines()).toEqual(['event.created 3']);
});

it('goes on from a cursor in a restored backup, and gives 410 for one from after it', async () => {
  const [source, copy] = [await Site.create(), await Site.create()];
  const open = await source.start();
  const before = await follow(open);
  await open.createEvent();
  await source.run(['backup', 'backup.sqlite']);
  await open.createEvent();
  const after = await follow(open);

  expect((await copy.run(['restore', source.path('backup.sqlite')])).status).toBe(0);
  const restored = await copy.start();
  expect((await restored.get(`/api/changes?after=${after.cursor}`)).status).toBe(410);
  await times(2, () => restored.createEvent());
  expect((await restored.get(`/api/changes?after=${after.cursor}`)).status).toBe(410);
  expect((await before.next(restored)).map(({ eventId }) => eventId).sort()).toEqual([1, 2, 3]);
});
