import { addedFieldsOf } from '../support/added-fields';
import { badFieldsOf, EVENT, idsOf, times } from '../support/client';
import { type Service, Site, startService } from '../support/site';

const OPTIONAL = {
  endDate: '2020-11-01',
  timeZone: 'Europe/Vienna',
  location: 'Main Library',
  url: 'https://example.com/a?b=c',
  capacity: 40,
  tags: ['Rust'],
};
const CLEARED = { endDate: null, timeZone: null, location: null, url: null, capacity: null, tags: [] };

let api: Service;
beforeAll(async () => (api = await startService()));

it('serves the walk that clients of the ASP.NET service know', async () => {
  const fresh = await startService();
  expect(await fresh.read('/api/events')).toEqual([]);

  const created = await fresh.post('/api/events', {
    Title: EVENT.title,
    Description: EVENT.description,
    Date: EVENT.date,
  });
  expect(created.status).toBe(201);
  expect(created.headers.location).toBe(`${fresh.url}/api/events/1`);
  expect(created.body).toEqual({
    id: 1,
    uid: expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/),
    ...EVENT,
    ...CLEARED,
    status: 'scheduled',
    joinFrom: null,
    joinUntil: null,
    statusNote: null,
    imageUrl: null,
    metadata: null,
    startsAt: null,
    endsAt: null,
    seriesId: null,
    going: 0,
    waitlisted: 0,
    createdAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
    updatedAt: created.body.createdAt,
    links: { self: '/api/events/1', tags: '/api/events/1/tags', members: '/api/events/1/members' },
    ...Object.fromEntries(addedFieldsOf(fresh).map((name) => [name, created.body[name]])),
  });

  expect((await fresh.post('/api/events', { ...EVENT, title: 'too short' })).body).toEqual({
    error: 'invalid fields',
    fields: [{ Title: 'must be between 10 and 100 characters in length' }],
  });
  expect(await fresh.read('/api/events/1')).toEqual(created.body);
  expect(await fresh.read('/api/events')).toEqual([created.body]);
  expect((await fresh.get('/api/events/100')).body).toEqual({
    error: 'not found',
    message: 'no event has id 100',
  });
  expect(await fresh.delete('/api/events/1')).toMatchObject({ status: 204, text: '' });
  expect(await fresh.read('/api/events')).toEqual([]);
});

it('never gives an id out again, after a delete or a restart', async () => {
  const site = await Site.create();
  const first = await site.start();
  await first.delete((await first.createEvent()).links.self);
  expect((await first.createEvent()).id).toBe(2);
  await first.delete('/api/events/2');
  await first.stop();
  expect((await (await site.start()).createEvent()).id).toBe(3);
});

describe('PATCH', () => {
  it('changes the fields that it is sent, and no other', async () => {
    const event = await api.createEvent(OPTIONAL);
    const { body } = await api.patch(event.links.self, { Location: 'Town Hall' });
    expect(body).toEqual({ ...event, location: 'Town Hall', updatedAt: body.updatedAt });
    expect(body.updatedAt > event.updatedAt).toBe(true);
    expect(await api.read(event.links.self)).toEqual(body);
  });

  it.each(Object.entries(CLEARED))('clears %s with null', async (field, cleared) => {
    const event = await api.createEvent(OPTIONAL);
    await api.patch(event.links.self, { [field]: null });
    expect(await api.read(event.links.self)).toMatchObject({ ...OPTIONAL, [field]: cleared });
  });

  it('refuses null for a required field', async () => {
    const { links } = await api.createEvent();
    const response = await api.patch(links.self, { title: null, description: null, date: null });
    expect(badFieldsOf(response)).toEqual(['Title', 'Description', 'Date']);
  });

  it.each([{}, EVENT])('changes nothing with %j', async (body) => {
    const event = await api.createEvent();
    expect((await api.patch(event.links.self, body)).body).toEqual(event);
  });

  it.each([
    { date: '2020-11-02' },
    { endDate: '2020-10-30' },
    { date: '2020-10-31T10:00' },
    { endDate: '2020-11-01T10:00' },
  ])('checks %j against the stored dates', async (body) => {
    const event = await api.createEvent(OPTIONAL);
    expect(badFieldsOf(await api.patch(event.links.self, body))).toEqual(['EndDate']);
    expect(await api.read(event.links.self)).toEqual(event);
  });

  it('checks a new zone against the stored dates', async () => {
    const { links } = await api.createEvent({ date: '2020-10-31T18:00', endDate: '2020-10-31T19:00Z' });
    expect(badFieldsOf(await api.patch(links.self, { timeZone: 'America/Los_Angeles' }))).toEqual([
      'EndDate',
    ]);
  });

  it('leaves a stored title alone that today’s limit would refuse', async () => {
    const site = await Site.create();
    const { links } = await (await site.start({ TITLE_MIN_LENGTH: '1' })).createEvent({ title: 'FOSDEM' });
    expect((await (await site.start()).patch(links.self, { capacity: 5 })).body).toMatchObject({
      title: 'FOSDEM',
      capacity: 5,
    });
  });

  it('takes application/merge-patch+json', async () => {
    const { links } = await api.createEvent();
    const response = await api.patch(
      links.self,
      { capacity: 3 },
      { 'content-type': 'application/merge-patch+json' },
    );
    expect(response.body.capacity).toBe(3);
  });
});

describe('PUT', () => {
  it('replaces the event, and clears what is left out', async () => {
    const { id, uid, createdAt, links } = await api.createEvent(OPTIONAL);
    const { body } = await api.put(links.self, { ...EVENT, title: 'A new title for it' });
    expect(body).toMatchObject({ id, uid, createdAt, title: 'A new title for it', ...CLEARED });
    expect(await api.read(links.self)).toEqual(body);
  });

  it('takes a fetched event back, and ignores its read-only fields', async () => {
    const event = await api.createEvent(OPTIONAL);
    const forged = { id: 9, uid: 'x', going: 5, waitlisted: 5, createdAt: 0, updatedAt: 0, links: null };
    expect((await api.put(event.links.self, { ...event, ...forged })).body).toEqual(event);
  });

  it('never creates', async () => {
    expect((await api.put('/api/events/9999', EVENT)).status).toBe(404);
    expect((await api.get('/api/events/9999')).status).toBe(404);
  });
});

it('deletes with a JSON content type and no body, once', async () => {
  const { links } = await api.createEvent();
  const headers = { 'content-type': 'application/json' };
  expect((await api.delete(links.self, headers)).status).toBe(204);
  expect((await api.delete(links.self, headers)).status).toBe(404);
});

it.each(['/events', '/events/', '/api/events/', '/API/Events', '/EVENTS/'])(
  'serves %s as /api/events',
  async (path) => {
    const { body, headers } = await api.post(path, EVENT);
    expect(headers.location).toBe(`${api.url}/api/events/${body.id}`);
    expect(await api.read(`${path.replace(/\/$/, '')}/${body.id}/`)).toEqual(body);
    expect(await api.read(path)).toContainEqual(body);
  },
);

it('streams a long list whole', async () => {
  const fresh = await startService();
  const events = await times(600, () => fresh.createEvent());
  const { body, headers } = await fresh.get('/api/events');
  expect(headers['transfer-encoding']).toBe('chunked');
  expect(body).toEqual(events.sort((a, b) => a.id - b.id));
  expect(new Set(idsOf(body)).size).toBe(600);
  expect(await fresh.send('HEAD', '/api/events')).toMatchObject({ status: 200, text: '' });
});

it.each([
  '/',
  '/health',
  '/swagger/v1/swagger.json',
  '/api/events',
  '/api/events/1',
  '/api/tags',
  '/api/events.ics',
  '/api/events.csv',
])('answers HEAD %s as GET, without the body', async (path) => {
  await api.createEvent();
  const [get, head] = [await api.get(path), await api.send('HEAD', path)];
  expect(head).toMatchObject({ status: 200, text: '' });
  for (const name of ['content-type', 'etag']) expect(head.headers[name]).toBe(get.headers[name]);
});

it('gives each response a request id of its own', async () => {
  const responses = await Promise.all(['/health', '/health', '/nothing', '/%'].map((path) => api.get(path)));
  expect(new Set(responses.map(({ headers }) => headers['x-request-id']).filter(Boolean)).size).toBe(4);
});

it('is healthy', async () => {
  expect(await api.read('/health')).toEqual({ status: 'ok' });
});
