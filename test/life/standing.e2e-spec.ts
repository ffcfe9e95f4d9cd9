import { badFieldsOf, EVENT, idsOf } from '../support/client';
import { OPENAPI } from '../support/openapi-check';
import { signIn } from '../support/tokens';
import { Community, statusOf } from './community';

const town = new Community();
beforeAll(() => town.start());

const SERIES = { ...EVENT, date: '2999-01-01', repeat: 'FREQ=WEEKLY;COUNT=2' };
const listed = async ({ id }) => (await town.admin.read('/api/people')).find((one) => one.id === id);

it('lists people by standing, in pages', async () => {
  const [ada, sam, eve] = [await town.person(), await town.person(), await town.person()];
  const trusted = { id: sam.id, username: sam.name, email: `${sam.name}@example.com`, standing: 'trusted' };
  expect((await town.admin.patch(`/api/people/${sam.id}`, trusted)).body).toEqual(trusted);
  await town.setStanding(eve, 'suspended');

  expect((await town.admin.pages('/api/people?standing=&limit=3')).map(idsOf)).toEqual([
    idsOf([town.admin, ada, sam]),
    [eve.id],
  ]);
  expect(await town.admin.read('/api/people?standing=trusted')).toEqual([trusted]);
  expect(idsOf(await town.admin.read('/api/people?standing=suspended'))).toEqual([eve.id]);
  expect(await town.admin.get('/api/people?standing=ordinary&count=true')).toMatchObject({
    body: [{ id: town.admin.id }, { id: ada.id }],
    headers: { 'x-total-count': '2' },
  });
});

it('refuses a standing that there is not, and a person', async () => {
  const sam = await town.person();
  expect(badFieldsOf(await town.admin.get('/api/people?standing=banned'))).toEqual(['standing']);
  for (const body of [{}, { standing: 'banned' }, { standing: null }])
    expect(badFieldsOf(await town.admin.patch(`/api/people/${sam.id}`, body))).toEqual(['Standing']);
  expect(await listed(sam)).toMatchObject({ standing: 'ordinary' });
  expect([
    await statusOf(town.admin.patch('/api/people/99999', { standing: 'trusted' })),
    await statusOf(town.admin.delete('/api/people/99999/events')),
    await statusOf(town.admin.delete('/api/people/99999/tokens')),
  ]).toEqual([404, 404, 404]);
});

it('lets only trusted people and admins create, with WHO_MAY_CREATE=trusted', async () => {
  const strict = await town.site.start({ WHO_MAY_CREATE: 'trusted' });
  const [ordinary, trusted] = [await town.person(), await town.person()];
  await town.setStanding(trusted, 'trusted');
  const earlier = await ordinary.createEvent({ tags: ['Known'] });
  const { body: series } = await ordinary.post('/api/series', SERIES);
  expect(await ordinary.read('/api/me')).toMatchObject({ isAdmin: false, mayCreate: true });

  for (const person of [ordinary, trusted, town.admin]) {
    const [isAdmin, mayCreate] = [person === town.admin, person !== ordinary];
    const client = await signIn(strict, person.name, { admin: isAdmin });
    expect(await client.read('/api/me')).toMatchObject({ isAdmin, mayCreate });
    expect([
      await statusOf(client.post('/api/events', EVENT)),
      await statusOf(client.post('/api/series', SERIES)),
      await statusOf(client.post('/api/tags', { name: person.name })),
      await statusOf(client.import([{ ...EVENT, location: person.name }], 'application/json')),
    ]).toEqual(mayCreate ? [201, 201, 201, 200] : [403, 403, 403, 403]);
  }

  const client = await signIn(strict, ordinary.name);
  for (const { links } of [earlier, series]) {
    expect(await statusOf(client.patch(links.self, { tags: ['known'], capacity: 2 }))).toBe(200);
    expect(await statusOf(client.patch(links.self, { tags: ['By the back door'] }))).toBe(403);
  }
  expect(await statusOf(client.post((await trusted.createEvent()).links.members))).toBe(201);
});

it('ends seats, places in line and organiser roles with a suspension, and does not give them back', async () => {
  const eve = await town.person();
  const [seat, line, team] = [
    await town.gathering({ capacity: 1 }),
    await town.gathering({ capacity: 1 }, 1),
    await town.gathering(),
  ];
  const next = await town.person();
  for (const { links } of [seat, line, team])
    for (const person of [eve, next]) await person.post(links.members);
  await team.owner.patch(team.pathOf(eve), { role: 'organiser' });
  const own = await eve.createEvent();

  await town.setStanding(eve, 'suspended');
  expect(await next.read('/api/me/events')).toMatchObject([
    { going: 1, waitlisted: 0, membership: { status: 'going' } },
    { going: 1, waitlisted: 1, membership: { position: 1 } },
    { going: 1 },
  ]);
  await town.setStanding(eve, 'ordinary');
  expect(idsOf(await eve.read('/api/me/events'))).toEqual([own.id]);
});

it('gives the suspended 403 wherever a token is needed, but for seeing and erasing themselves', async () => {
  const { owner: eve, event } = await town.gathering();
  await town.setStanding(eve, 'suspended');
  const admitted: string[] = [];
  for (const [pattern, operations] of Object.entries<object>(OPENAPI.paths)) {
    for (const [method, { security }] of Object.entries(operations)) {
      if (security.length === 0) continue;
      const status = await statusOf(eve.send(method.toUpperCase(), pattern.replace(/\{\w+\}/g, event.id)));
      if (status !== 403) admitted.push(`${method} ${pattern} ${status}`);
    }
  }
  expect(admitted).toEqual(['get /api/me/data 200', 'get /api/me 200', 'delete /api/me 204']);
  expect(await eve.read(event.links.self)).toEqual(event);
});

it('does not bind an admin', async () => {
  const boss = await town.person('boss', { admin: true });
  await town.setStanding(boss, 'suspended');
  expect(await boss.read('/api/me')).toMatchObject({ mayCreate: true });
  expect(await statusOf(boss.post((await town.gathering()).links.members))).toBe(201);
  expect(await statusOf(boss.patch(`/api/people/${boss.id}`, { standing: 'ordinary' }))).toBe(200);
});

it('keeps a suspended person who erases themselves, nameless, until an admin has cleaned up', async () => {
  const { owner: eve, event } = await town.gathering({}, 1);
  const { body: series } = await eve.post('/api/series', SERIES);
  const dates = await eve.read(series.links.events);
  const other = await town.gathering();
  const { body: otherSeries } = await other.owner.post('/api/series', SERIES);
  await town.setStanding(eve, 'suspended');
  await eve.delete('/api/me');

  const nameless = { id: eve.id, username: `user-${eve.id}`, email: null };
  expect(await eve.read('/api/me')).toEqual({
    ...nameless,
    isAdmin: false,
    mayCreate: false,
    mail: true,
    following: false,
  });
  expect(await statusOf(eve.post('/api/events', EVENT))).toBe(403);
  expect(await listed(eve)).toEqual({ ...nameless, standing: 'suspended' });

  expect(await statusOf(town.admin.delete(`/api/people/${eve.id}/events`))).toBe(204);
  const paths = [event, series, ...dates, other.event, otherSeries].map(({ links }) => links.self);
  expect(await Promise.all(paths.map((path) => statusOf(town.api.get(path))))).toEqual([
    404, 404, 404, 404, 200, 200,
  ]);
});

it('erases a person’s idempotency records, and nobody else’s', async () => {
  const [sam, ada] = [await town.person(), await town.person()];
  for (const person of [sam, ada])
    await person.post('/api/events', { ...EVENT, location: person.name }, { 'idempotency-key': 'once' });
  await sam.delete('/api/me');
  expect(await town.site.sql('SELECT response FROM idempotency_keys')).toEqual([
    { response: expect.stringContaining(ada.name) },
  ]);
  expect(await listed(sam)).toBeUndefined();
});

it('keeps the stored name and address when a token has none', async () => {
  const sam = await town.person();
  const bare = await signIn(town.api, sam.name, { name: null, email: undefined });
  expect(await bare.read('/api/me')).toMatchObject({ username: sam.name, email: `${sam.name}@example.com` });
});
