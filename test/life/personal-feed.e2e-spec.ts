import ICAL from 'ical.js';
import { signIn } from '../support/tokens';
import { Community, type Person, statusOf } from './community';

const town = new Community();
beforeAll(() => town.start());

async function feedOf(person: Pick<Person, 'post' | 'url'>) {
  const { status, body } = await person.post('/api/me/calendar');
  expect([status, new URL(body.url).origin]).toEqual([201, person.url]);
  return new URL(body.url).pathname;
}

async function statusesIn(path: string) {
  const events = new ICAL.Component(ICAL.parse(await town.api.read(path))).getAllSubcomponents('vevent');
  return events.map((event) => ['uid', 'status'].map((name) => event.getFirstPropertyValue(name)));
}

it('has a person’s events, needs no token, and shows a place in line as tentative', async () => {
  const sam = await town.person();
  const feed = await feedOf(sam);
  expect(await statusesIn(feed)).toEqual([]);
  const own = await sam.createEvent({ date: '2999-01-01' });
  const [full, off] = [await town.gathering({ capacity: 1 }, 1), await town.gathering({ capacity: 1 }, 1)];
  await town.gathering();
  for (const { links } of [full, off]) await sam.post(links.members);
  await off.owner.patch(off.links.self, { status: 'cancelled' });

  expect(await statusesIn(feed)).toEqual([
    [own.uid, 'CONFIRMED'],
    [full.event.uid, 'TENTATIVE'],
    [off.event.uid, 'CANCELLED'],
  ]);
  await full.members[0].delete(full.links.members);
  expect(await statusesIn(feed)).toContainEqual([full.event.uid, 'CONFIRMED']);
  expect(await statusesIn(`${feed}?from=-30d`)).toEqual([[own.uid, 'CONFIRMED']]);
  expect((await town.api.get(feed)).headers['cache-control']).toContain('private');
});

it.each<[string, (person: Person) => Promise<unknown>]>([
  ['it is replaced', feedOf],
  ['it is deleted', (person) => person.delete('/api/me/calendar')],
  ['its person erases themselves', (person) => person.delete('/api/me')],
  [
    'its suspended person erases themselves',
    (person) => town.setStanding(person, 'suspended').then(() => person.delete('/api/me')),
  ],
  ['its person revokes their tokens', (person) => person.delete('/api/me/tokens')],
  ['an admin revokes them', ({ id }) => town.admin.delete(`/api/people/${id}/tokens`)],
])('gives 404 once %s, while others go on', async (_when, end) => {
  const sam = await town.person();
  const feeds = [await feedOf(sam), await feedOf(await town.person())];
  const statuses = () => Promise.all(feeds.map((feed) => statusOf(town.api.get(feed))));
  expect(await statuses()).toEqual([200, 200]);
  await end(sam);
  expect(await statuses()).toEqual([404, 200]);
});

it('has a long address that is neither stored nor logged, even when reading it fails', async () => {
  const api = await town.site.spawn({ ACCESS_LOG: 'on', LOG_LEVEL: 'debug' });
  const feed = await feedOf(await signIn(api, 'logged'));
  const [key] = /[\da-f]{48}/.exec(feed) ?? [];
  expect(await statusOf(api.get(feed))).toBe(200);
  const stored = await town.site.sql('SELECT * FROM personal_feeds');
  await town.site.sql('ALTER TABLE personal_feeds RENAME TO gone');
  const failed = await statusOf(api.get(feed));
  await town.site.sql('ALTER TABLE gone RENAME TO personal_feeds');

  const { stdout, stderr } = await api.command.kill('SIGTERM');
  expect([failed, stderr]).toEqual([500, expect.stringContaining('/api/calendars/:key.ics')]);
  expect(stdout + stderr + JSON.stringify(stored)).not.toContain(key?.slice(0, 16));
});

it.each([
  ['someone leaves', ({ members, links }) => members[0].delete(links.members)],
  ['the capacity rises', ({ owner, links }) => owner.patch(links.self, { capacity: 2 })],
  [
    'they become an organiser',
    ({ owner, members, pathOf }) => owner.patch(pathOf(members[1]), { role: 'organiser' }),
  ],
])('raises SEQUENCE and LAST-MODIFIED when a place in line ends because %s', async (_reason, act) => {
  const gathering = await town.gathering({ capacity: 1 }, 3);
  const feeds = await Promise.all(gathering.members.slice(1).map(feedOf));
  const revisionIn = async (feed: string) => {
    const text = await town.api.read(feed);
    return [/SEQUENCE:(\d+)/, /LAST-MODIFIED:(\d+)T(\d+)/].map((line) =>
      Number(line.exec(text)?.slice(1).join('')),
    );
  };
  const before = await revisionIn(feeds[0]);
  await act(gathering);
  const [promoted, stillWaiting] = await Promise.all(feeds.map(revisionIn));
  expect(promoted[0]).toBeGreaterThan(before[0]);
  expect(promoted[1]).toBeGreaterThan(before[1]);
  expect(stillWaiting).toEqual(await revisionIn(`${gathering.links.self}.ics`));
});
