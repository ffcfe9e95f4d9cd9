import { badFieldsOf, EVENT, idsOf } from '../support/client';
import { type Service, Site } from '../support/site';

let site: Site;
let api: Service;
beforeAll(async () => {
  site = await Site.create();
  api = await site.start();
});

const LIFE = { status: 'cancelled', joinFrom: '2020-10-01', joinUntil: 'start' };

it('has defaults, and ignores the read-only fields', async () => {
  const event = await api.createEvent({ startsAt: 'soon', endsAt: 5, seriesId: 7, membership: {} });
  expect(event).toMatchObject({ status: 'scheduled', joinFrom: null, joinUntil: null });
  expect(event).toMatchObject({ startsAt: null, endsAt: null, seriesId: null });
});

it('reads a joining window as it reads dates', async () => {
  const event = await api.createEvent({ joinFrom: '20201001', joinUntil: '2020-10-30 18:00:00+0100' });
  expect(event).toMatchObject({ joinFrom: '2020-10-01', joinUntil: '2020-10-30T18:00:00+01:00' });
  await api.createEvent({ joinFrom: '2020-10-01T23:00', joinUntil: '2020-10-01' });
});

it.each([
  [{ date: '2020-10-31', endDate: '2020-11-01', timeZone: 'Europe/Vienna' }, null, null],
  [{ date: '2020-10-31T18:00', endDate: '2020-10-31T19:00' }, null, null],
  [{ date: '2020-10-31T18:00+01:00' }, '2020-10-31T17:00:00.000Z', null],
  [
    { date: '2020-10-24T18:00', endDate: '2020-10-25T18:00', timeZone: 'Europe/Vienna' },
    '2020-10-24T16:00:00.000Z',
    '2020-10-25T17:00:00.000Z',
  ],
  [{ date: '2020-10-31T18:00:00.25Z', endDate: '2020-10-31T19:00' }, '2020-10-31T18:00:00.250Z', null],
])('gives the instants of %j in UTC', async (fields, startsAt, endsAt) => {
  expect(await api.createEvent(fields)).toMatchObject({ startsAt, endsAt });
});

it('keeps the new fields through a PUT that leaves them out, and no longer', async () => {
  const { links } = await api.createEvent({ ...LIFE, location: 'Vienna' });
  expect((await api.put(links.self, EVENT)).body).toMatchObject({ ...LIFE, location: null });
  const cleared = { status: 'scheduled', joinFrom: null, joinUntil: null };
  expect((await api.put(links.self, { ...EVENT, ...cleared })).body).toMatchObject(cleared);
});

it('takes a form’s empty text for null', async () => {
  const filled = { ...LIFE, endDate: '2020-11-01', timeZone: 'UTC', url: 'https://example.com' };
  const names = ['endDate', 'timeZone', 'url', 'joinFrom', 'joinUntil'];
  const [empty, nulls] = ['', null].map((value) => Object.fromEntries(names.map((name) => [name, value])));
  expect(await api.createEvent(empty)).toMatchObject(nulls);
  for (const send of [api.put, api.patch]) {
    const { links } = await api.createEvent(filled);
    expect((await send(links.self, { ...EVENT, ...empty })).body).toMatchObject(nulls);
  }
});

it.each([
  [{ status: 'postponed' }, 'Status'],
  [{ status: null }, 'Status'],
  [{ status: '' }, 'Status'],
  [{ status: ['cancelled'] }, 'Status'],
  [{ joinFrom: 'start' }, 'JoinFrom'],
  [{ joinFrom: '2020-02-30' }, 'JoinFrom'],
  [{ joinFrom: 20201001 }, 'JoinFrom'],
  [{ joinUntil: 'end' }, 'JoinUntil'],
  [{ joinUntil: true }, 'JoinUntil'],
  [{ joinFrom: '2020-10-02', joinUntil: '2020-10-01' }, 'JoinUntil'],
  [{ tags: ['Rust', '\u200b'] }, 'Tags'],
])('refuses %j, and writes nothing', async (fields, name) => {
  const { links } = await api.createEvent();
  const stored = () => Promise.all([api.read('/api/events'), api.read('/api/tags')]);
  const before = await stored();
  const body = { ...EVENT, location: 'Elsewhere', ...fields };
  for (const response of [
    await api.post('/api/events', body),
    await api.put(links.self, body),
    await api.patch(links.self, body),
  ])
    expect([response.status, badFieldsOf(response)]).toEqual([400, [name]]);
  expect(await stored()).toEqual(before);
});

it('checks a joining window against its stored half', async () => {
  const { links } = await api.createEvent({ joinFrom: '2020-10-02' });
  expect((await api.patch(links.self, { joinUntil: '2020-10-01' })).body.fields).toEqual([
    { JoinUntil: 'must not be before joinFrom (2020-10-02)' },
  ]);
});

it('gives DEFAULT_TIME_ZONE to a new event whose time would float, and to no other', async () => {
  const zoned = await site.start({ DEFAULT_TIME_ZONE: 'America/New_York' });
  const floating = await api.createEvent({ date: '2020-10-31T18:00' });
  expect(await zoned.createEvent({ date: '2020-10-31T18:00', timeZone: '' })).toMatchObject({
    timeZone: 'America/New_York',
    startsAt: '2020-10-31T22:00:00.000Z',
  });
  for (const fields of [{}, { date: '2020-10-31T18:00Z' }, { date: '2020-10-31T18:00', timeZone: 'UTC' }])
    expect((await zoned.createEvent(fields)).timeZone).toBe(fields.timeZone ?? null);
  expect((await zoned.patch(floating.links.self, { capacity: 3 })).body.timeZone).toBeNull();

  const endsFirst = { ...EVENT, date: '2020-10-31T18:00', endDate: '2020-10-31T19:00Z' };
  expect(badFieldsOf(await zoned.post('/api/events', endsFirst))).toEqual(['EndDate']);
});

describe('a tag’s name', () => {
  it.each(['\u200b', '\u2060 \u00ad', '\u3164', '\u2800', '\ufe0f', '\u202e', '\u{e0041}'])(
    'cannot be %j, which shows nothing',
    async (name) => {
      const { body: tag } = await api.post('/api/tags', { name: `a${name}b` });
      for (const { body } of [
        await api.post('/api/tags', { name }),
        await api.patch(tag.links.self, { name }),
      ])
        expect(body.fields).toEqual([{ Name: 'must have a visible character' }]);
    },
  );

  it('stays usable where it was stored with nothing visible', async () => {
    const event = await api.createEvent({ tags: ['blank'] });
    const [tag] = await api.read(event.links.tags);
    await site.sql(
      `UPDATE tags SET name = '\u200b', folded_name = '\u200b' WHERE id = ${tag.id}`,
      `UPDATE events SET version = version + 1 WHERE id = ${event.id}`,
    );

    const fetched = await api.read(event.links.self);
    expect((await api.put(event.links.self, { ...fetched, capacity: 3 })).body.tags).toEqual(['\u200b']);
    expect((await api.patch(event.links.self, { tags: [' Go ', '\u200b'] })).body.tags).toEqual([
      'Go',
      '\u200b',
    ]);
    expect(badFieldsOf(await api.patch(event.links.self, { tags: ['\u200b', '\u200c'] }))).toEqual(['Tags']);
    expect(badFieldsOf(await api.put(event.links.self, { ...fetched, title: '' }))).toEqual(['Title']);
    expect(idsOf(await api.read('/api/events?tag=%E2%80%8B'))).toEqual([event.id]);
    expect((await api.patch(tag.links.self, { name: 'Seen' })).status).toBe(200);
  });
});
