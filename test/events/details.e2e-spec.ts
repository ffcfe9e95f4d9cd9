import { Community, statusOf } from '../life/community';
import { createSeries, FOUR_TUESDAYS, MEETUP } from '../series/meetup';
import { addedFieldsOf } from '../support/added-fields';
import { badFieldsOf, EVENT } from '../support/client';
import { startService } from '../support/site';
import { setClock } from '../support/waiting';

const town = new Community();
beforeAll(() => town.start());

const DETAILS = {
  imageUrl: 'https://example.com/crab.png',
  statusNote: 'Storm,\n"no trams"',
  metadata: { z: [1.5, true, null], a: { b: '=🦀' } },
  joinFrom: '-14d',
  joinUntil: '-2h',
};

describe('imageUrl, statusNote and metadata', () => {
  it('come back as sent, survive a PUT that leaves them out, and are cleared by null', async () => {
    const { links } = await town.admin.createEvent(DETAILS);
    expect((await town.admin.put(links.self, EVENT)).body).toMatchObject(DETAILS);
    expect(await town.api.read(links.self)).toMatchObject(DETAILS);
    const cleared = await town.admin.put(links.self, {
      ...EVENT,
      imageUrl: '',
      statusNote: '',
      metadata: null,
    });
    expect(cleared.body).toMatchObject({ imageUrl: null, statusNote: null, metadata: null });
  });

  it('keeps every key of metadata in its order, replaces it whole, and sees no edit in an equal one', async () => {
    const json =
      '{"z":1,"constructor":{"prototype":2},"__proto__":{"isAdmin":true},"toString":"x","A":1,"a":2}';
    const { links } = await town.admin.createEvent({ metadata: { old: 1 } });
    const first = await town.admin.patch(links.self, `{"metadata":${json}}`);
    expect((await town.api.get(links.self)).text).toContain(`"metadata":${json}`);
    expect((await town.admin.patch(links.self, `{"metadata":${json}}`)).text).toBe(first.text);
    expect({}).not.toHaveProperty('isAdmin');
  });

  it('takes 4,096 bytes of metadata and 500 characters of note', async () => {
    const fields = { metadata: { a: 'é'.repeat(2044) }, statusNote: '🦀'.repeat(500) };
    expect(await town.api.read((await town.admin.createEvent(fields)).links.self)).toMatchObject(fields);
  });

  it.each([
    ['ImageUrl', '"javascript:alert(1)"'],
    ['StatusNote', `"${'x'.repeat(501)}"`],
    ['Metadata', `{"a":"${'é'.repeat(2044)}x"}`],
    ...['[]', '"{}"', '5', '{"id":12345678901234567890}', '{"a":[1e999]}', '{"\\u0000":1}'].map((json) => [
      'Metadata',
      json,
    ]),
    ...['"14d"', '"-1.5h"', '"-2w"', '"start"', '-14'].map((json) => ['JoinFrom', json]),
  ])('refuses a bad %s (case %#)', async (field, json) => {
    const body = JSON.stringify(EVENT).replace('{', `{"${field}":${json},`);
    expect(badFieldsOf(await town.admin.post('/api/events', body))).toEqual([field]);
  });

  it('go out in a sheet or JSON and come back whole', async () => {
    const large = { ...DETAILS, metadata: { ...DETAILS.metadata, text: 'x'.repeat(4000) } };
    const { id } = await town.admin.createEvent({ ...large, tags: ['exported'] });
    const other = await startService();
    for (const [path, type] of [
      ['/api/events.csv', 'text/csv'],
      ['/api/events', 'application/json'],
    ]) {
      const { text } = await town.api.get(`${path}?tag=exported`);
      const ignored = type.includes('json') ? addedFieldsOf(town.api) : [];
      const warnings = ignored.map((name) => `body: ignored the column ${name}`);
      expect((await town.admin.import(text, type)).body).toMatchObject({ unchanged: 1, warnings });
      expect((await other.import(text, type)).body).toMatchObject({ created: 1, warnings });
      const [copy] = await other.read('/api/events');
      expect(copy).toMatchObject(large);
      await other.delete(copy.links.self);
    }
    expect(await town.api.read(`/api/events/${id}`)).toMatchObject(large);
    const { body } = await other.import(
      [{ ...EVENT, metadata: { a: 'x'.repeat(5000) } }],
      'application/json',
    );
    expect(JSON.stringify(body.warnings)).toContain('at most 4096 bytes');
    expect(await other.read('/api/events')).toMatchObject([{ metadata: null }]);
  });

  it('follow a series wherever a date has no value of its own', async () => {
    const { first, change } = await createSeries(town.admin, { repeat: FOUR_TUESDAYS, metadata: { v: 1 } });
    await town.admin.patch(first[1].links.self, { metadata: { own: true } });
    const dates = await change({ metadata: { v: 2 }, imageUrl: DETAILS.imageUrl });
    expect(dates.map(({ metadata }) => metadata)).toEqual([{ v: 2 }, { own: true }, { v: 2 }, { v: 2 }]);
    expect(dates[1].imageUrl).toBe(DETAILS.imageUrl);
    expect(await change({ repeat: 'FREQ=WEEKLY;COUNT=1' })).toMatchObject([
      { status: 'scheduled' },
      { status: 'cancelled' },
    ]);
    expect(badFieldsOf(await town.admin.post('/api/series', { ...MEETUP, statusNote: 'x' }))).toEqual([
      'statusNote',
    ]);
  });
});

describe('a joining window before the start', () => {
  async function joinAt(moment: string, { links }) {
    setClock(moment);
    return statusOf((await town.person()).post(links.members));
  }

  it('keeps the time of day across a clock change, and moves with the event', async () => {
    const event = await town.admin.createEvent({
      ...DETAILS,
      date: '2031-04-08T18:30',
      timeZone: 'Europe/Vienna',
    });
    expect(await joinAt('2031-03-25T18:29:59+01:00', event)).toBe(409);
    expect(await joinAt('2031-03-25T18:30+01:00', event)).toBe(201);
    expect(await joinAt('2031-04-08T16:30+02:00', event)).toBe(201);
    expect(await joinAt('2031-04-08T16:30:01+02:00', event)).toBe(409);
    await town.admin.patch(event.links.self, { date: '2031-04-09T18:30' });
    expect(await joinAt('2031-04-08T16:30:01+02:00', event)).toBe(201);
  });

  it('opens each date of a series in its turn', async () => {
    setClock('2031-01-01');
    const { first } = await createSeries(town.admin, { repeat: FOUR_TUESDAYS, joinFrom: '-14d' });
    expect([await joinAt('2031-01-02', first[0]), await joinAt('2031-01-02', first[1])]).toEqual([201, 409]);
  });

  it('must not close before it opens, and in a series must be relative', async () => {
    const reversed = { joinFrom: '-2h', joinUntil: '-1d' };
    expect(badFieldsOf(await town.admin.post('/api/events', { ...EVENT, ...reversed }))).toEqual([
      'JoinUntil',
    ]);
    expect(badFieldsOf(await town.admin.post('/api/series', { ...MEETUP, ...reversed }))).toEqual([
      'JoinUntil',
    ]);
    const fixed = { ...MEETUP, joinFrom: '2031-01-01', joinUntil: '2031-01-02' };
    expect(badFieldsOf(await town.admin.post('/api/series', fixed))).toEqual(['JoinFrom', 'JoinUntil']);
  });

  it('stays as it is on a date whose own end the series would put before the opening', async () => {
    setClock('2031-01-01');
    const { first, change } = await createSeries(town.admin, { repeat: FOUR_TUESDAYS, joinFrom: '-14d' });
    await town.admin.patch(first[1].links.self, { joinUntil: '-7d' });
    expect((await change({ joinFrom: '-2d' })).map(({ joinFrom }) => joinFrom)).toEqual([
      '-2d',
      '-14d',
      '-2d',
      '-2d',
    ]);
  });
});

describe('an ETag from before someone joined', () => {
  it.each([
    ['PATCH', { location: 'Attic' }, 200],
    ['PUT', { ...EVENT, capacity: 1, status: 'scheduled', location: 'Attic' }, 200],
    ['PATCH', { capacity: 2 }, 412],
    ['PUT', EVENT, 412],
    ['PATCH', { status: 'cancelled' }, 412],
    ['DELETE', undefined, 412],
  ])('in If-Match on %s %j gives %i', async (method, body, status) => {
    const { owner, links } = await town.gathering({ capacity: 1 }, 1);
    const { etag } = (await owner.get(links.self)).headers;
    await town.admin.post(links.members);
    expect(await statusOf(owner.get(links.self, { 'if-none-match': etag }))).toBe(200);
    expect(await statusOf(owner.send(method, links.self, body, { 'if-match': etag }))).toBe(status);
    expect(await statusOf(owner.patch(links.self, { description: '' }, { 'if-match': etag }))).toBe(
      status === 200 ? 412 : 200,
    );
  });
});
