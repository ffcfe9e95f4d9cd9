import { type Client, idsOf } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

let site: Site;
let api: Service;
let owner: Client, ada: Client, sam: Client, admin: Client;
let links;
beforeEach(async () => {
  site = await Site.create({ AUTH_SECRET });
  api = await site.start();
  [owner, ada, sam, admin] = await Promise.all(
    ['owner', 'ada', 'sam', 'admin'].map((user) => signIn(api, user, { admin: user === 'admin' })),
  );
  ({ links } = await owner.createEvent({ capacity: 1 }));
  for (const person of [ada, sam]) await person.read('/api/me');
});

const OWNER = { id: 1, username: 'owner', role: 'owner', status: 'going', position: null };
const ADA = { id: 2, username: 'ada', role: 'member', status: 'going', position: null };
const SAM = { id: 3, username: 'sam', role: 'member', status: 'waitlisted', position: 1 };
const withEmail = (member) => ({
  ...member,
  email: `${member.username}@example.com`,
  answers: {},
  arrivedAt: null,
});

async function joinBoth() {
  await ada.post(links.members);
  await sam.post(links.members);
}

it('joins once, and waitlists past the capacity, where the owner takes no seat', async () => {
  const before = await api.get(links.self);
  expect(await ada.post(links.members)).toMatchObject({
    status: 201,
    body: withEmail(ADA),
    headers: { location: `${api.url}${links.members}/2` },
  });
  expect(await ada.post(links.members)).toMatchObject({ status: 200, body: withEmail(ADA) });
  expect(await owner.post(links.members)).toMatchObject({ status: 200, body: OWNER });
  expect((await sam.post(links.members)).body).toEqual(withEmail(SAM));

  const after = await api.get(links.self);
  expect(after.body).toEqual({ ...before.body, going: 1, waitlisted: 1 });
  expect(after.headers.etag).not.toBe(before.headers.etag);
});

it('shows an address to the owner, an admin and that person only', async () => {
  await joinBoth();
  for (const manager of [owner, admin])
    expect(await manager.read(links.members)).toEqual([OWNER, ADA, SAM].map(withEmail));
  expect(await ada.read(links.members)).toEqual([OWNER, withEmail(ADA), SAM]);
  expect(await ada.read(`${links.members}/1`)).toEqual(OWNER);
  expect(await ada.read(`${links.members}/3`)).toEqual(SAM);
  expect(await owner.read(`${links.members}/3`)).toEqual(withEmail(SAM));
});

it('pages and counts members', async () => {
  await joinBoth();
  expect(await owner.pages(`${links.members}?limit=1`)).toMatchObject([[OWNER], [ADA], [SAM]]);
  expect((await owner.get(`${links.members}?limit=1&count=true`)).headers['x-total-count']).toBe('3');
});

it('never removes the owner, nor a member of another event', async () => {
  await sam.post((await ada.createEvent()).links.members);
  for (const manager of [owner, admin]) {
    expect((await manager.delete(`${links.members}/1`)).status).toBe(409);
    expect((await manager.delete(`${links.members}/3`)).status).toBe(404);
    expect((await manager.get(`${links.members}/3`)).status).toBe(404);
  }
  expect((await sam.post('/api/events/99/members')).status).toBe(404);
});

it.each([
  ['a member leaves', () => ada.delete(links.members)],
  ['a member is removed', () => owner.delete(`${links.members}/2`)],
  ['a member erases themselves', () => ada.delete('/api/me')],
  ['the capacity is raised', () => owner.patch(links.self, { capacity: 2 })],
  ['the capacity is cleared', () => owner.patch(links.self, { capacity: null })],
  [
    'an import raises the capacity',
    async () => owner.import([{ ...(await api.read(links.self)), capacity: 2 }], 'application/json'),
  ],
])('seats the one who waits when %s', async (_when, change) => {
  await joinBoth();
  await change();
  expect((await sam.read(`${links.members}/3`)).status).toBe('going');
  expect((await api.read(links.self)).waitlisted).toBe(0);
});

it('lists the events that a person owns or has joined, with the usual filters', async () => {
  await ada.createEvent({ date: '2019-01-01' });
  await sam.createEvent();
  await ada.post(links.members);
  expect(idsOf(await ada.read('/api/me/events'))).toEqual([1, 2]);
  expect((await ada.pages('/api/me/events?sort=date&limit=1')).map(idsOf)).toEqual([[2], [1]]);
  expect(idsOf(await ada.read('/api/me/events?from=2020-01-01'))).toEqual([1]);
  await owner.delete(links.self);
  expect(idsOf(await ada.read('/api/me/events'))).toEqual([2]);
});

it('erases a name, an address and memberships, and leaves owned events with no owner', async () => {
  await joinBoth();
  await owner.post((await ada.createEvent()).links.members);
  expect((await owner.delete('/api/me')).status).toBe(204);

  expect(JSON.stringify(await site.sql('SELECT * FROM people'))).not.toContain('owner');
  expect(await ada.read(links.members)).toMatchObject([ADA, SAM]);
  expect(await api.read('/api/events')).toMatchObject([{ going: 1 }, { going: 0 }]);
  expect((await owner.delete(links.self)).status).toBe(403);
  expect((await admin.delete(links.self)).status).toBe(204);
});
