import { DataSource } from 'typeorm';
import { Draft } from '../../src/drafts/draft.entity';
import { Community, statusOf } from '../life/community';
import { FOUR_TUESDAYS, MEETUP } from '../series/meetup';
import { badFieldsOf, countStatuses, EVENT, times } from '../support/client';
import { startService } from '../support/site';
import { setClock } from '../support/waiting';

const town = new Community();
beforeAll(() => town.start({ WHO_MAY_CREATE: 'trusted' }));

const SIGNUP = {
  note: 'Ring the side bell',
  questions: [{ name: 'diet', label: 'What do you eat?', type: 'text' }],
};

const table = () => town.api.app.get(DataSource).getRepository(Draft);

async function authorWith(fields: object) {
  const author = await town.person('author');
  await town.setStanding(author, 'trusted');
  const created = await author.post('/api/drafts', fields);
  expect(created.status).toBe(201);
  return { author, draft: created.body, links: created.body.links, headers: created.headers };
}

it('keeps any of an event’s fields, changes those that are sent, and clears any with null', async () => {
  const { author, draft, links, headers } = await authorWith({});
  expect(headers.location).toBe(`${town.api.url}/api/drafts/${draft.id}`);
  expect(draft).toMatchObject({ title: null, date: null, repeat: null, signup: null, authorId: author.id });
  const fields = { ...MEETUP, tags: ['Go'], metadata: { constructor: 1 }, joinFrom: '-14d', signup: SIGNUP };
  await author.patch(links.self, fields);
  const { body } = await author.patch(links.self, { Title: null, location: 'Attic' });
  expect(body).toMatchObject({ ...fields, title: null, location: 'Attic' });
  expect((await author.patch(links.self, body)).body).toEqual(body);
  expect(await author.read(links.self)).toEqual(body);
  expect([await statusOf(author.delete(links.self)), await statusOf(author.get(links.self))]).toEqual([
    204, 404,
  ]);
});

it('holds each field to its own rule, and stores nothing that breaks one', async () => {
  const { author, draft, links } = await authorWith({});
  for (const [bad, names] of [
    [
      { title: 'short', capacity: '5', repeat: 'FREQ=HOURLY', colour: 1 },
      ['Capacity', 'Repeat', 'Title', 'colour'],
    ],
    [{ signup: [] }, ['Signup']],
    [{ signup: { note: 'x'.repeat(2001) } }, ['Signup.note']],
  ]) {
    expect(badFieldsOf(await author.post('/api/drafts', bad)).sort()).toEqual(names);
    expect(badFieldsOf(await author.patch(links.self, bad)).sort()).toEqual(names);
  }
  expect(await author.read('/api/drafts')).toEqual([draft]);
});

it('makes no event, tag or change', async () => {
  const paths = ['/api/events', '/api/series', '/api/tags', '/api/changes'];
  const world = () => Promise.all(paths.map((path) => town.admin.read(path)));
  const before = await world();
  const { author, links } = await authorWith({ ...MEETUP, tags: ['Secret'], signup: SIGNUP });
  await author.patch(links.self, { tags: ['Also secret'] });
  expect(await world()).toEqual(before);
});

it('pages through one’s own drafts, and through all for an admin', async () => {
  const [mine, theirs] = [await authorWith({}), await authorWith({})];
  const { body: second } = await mine.author.post('/api/drafts', EVENT);
  expect(await mine.author.pages('/api/drafts?limit=1')).toEqual([[mine.draft], [second]]);
  expect((await town.admin.read('/api/drafts')).slice(-3)).toEqual([mine.draft, theirs.draft, second]);
});

it('lets one of the writers that hold an ETag win', async () => {
  const { author, links, headers } = await authorWith(EVENT);
  const old = { 'if-match': headers.etag };
  expect(await statusOf(author.get(links.self, { 'if-none-match': headers.etag }))).toBe(304);
  const edits = await times(5, (index) => author.patch(links.self, { capacity: index + 1 }, old));
  expect(countStatuses(edits)).toEqual({ 200: 1, 412: 4 });
  expect(await statusOf(author.delete(links.self, old))).toBe(412);
  expect(await statusOf(author.post(links.publish, undefined, old))).toBe(412);
});

it('gives drafts only to those who may create events, and at most 1,000', async () => {
  expect(await statusOf((await town.person()).post('/api/drafts', {}))).toBe(403);
  const { author, draft } = await authorWith({});
  const stored = await table().findOneByOrFail({ id: draft.id });
  await table().insert(Array.from({ length: 997 }, () => ({ ...stored, id: undefined })));
  expect(countStatuses(await times(6, () => author.post('/api/drafts', {})))).toEqual({ 201: 2, 403: 4 });
  await table().delete({ authorId: author.id });
});

describe('publishing', () => {
  it('makes one event of the author’s, with its signup, however many ask at once', async () => {
    const { author, links } = await authorWith({ ...EVENT, tags: ['New tag'], signup: SIGNUP });
    const responses = await times(6, () => town.admin.post(links.publish));
    expect(countStatuses(responses)).toEqual({ 201: 1, 404: 5 });
    const [{ body, headers }] = responses.filter(({ status }) => status === 201);
    expect(body).toMatchObject({ ...EVENT, tags: ['New tag'], status: 'scheduled' });
    expect(headers).toMatchObject({
      location: town.api.url + body.links.self,
      etag: (await author.get(body.links.self)).headers.etag,
    });
    expect(await author.read('/api/me/events')).toMatchObject([
      { id: body.id, membership: { role: 'owner' } },
    ]);
    expect(await author.read(`${body.links.self}/signup`)).toEqual(SIGNUP);
    expect(await author.read('/api/drafts')).toEqual([]);
  });

  it('makes a series of a draft with repeat', async () => {
    setClock('2031-01-01');
    const { author, links } = await authorWith({ ...MEETUP, repeat: FOUR_TUESDAYS, signup: SIGNUP });
    const { status, body, headers } = await author.post(links.publish);
    expect([status, headers.location]).toEqual([201, `${town.api.url}/api/series/${body.id}`]);
    const dates = await author.read(body.links.events);
    expect(dates).toHaveLength(4);
    expect(await author.read(`${dates[3].links.self}/signup`)).toEqual(SIGNUP);
  });

  it.each([
    ['/api/events', { location: 'Attic' }],
    ['/api/events', { ...EVENT, joinFrom: '-1h', joinUntil: '-2h' }],
    ['/api/series', { ...MEETUP, repeat: 'FREQ=WEEKLY;BYDAY=FR' }],
    ['/api/series', { ...MEETUP, joinFrom: '2031-01-01' }],
  ])('gives the 400 of a POST to %s, and keeps the draft (case %#)', async (path, fields) => {
    const { author, draft, links } = await authorWith(fields);
    const { body } = await author.post(path, fields);
    expect(await author.post(links.publish)).toMatchObject({ status: 400, body });
    expect(await author.read(links.self)).toEqual(draft);
  });

  it('goes by the author’s right to create, whoever asks', async () => {
    const { author, links } = await authorWith(EVENT);
    await town.setStanding(author, 'ordinary');
    expect([
      await statusOf(author.post(links.publish)),
      await statusOf(town.admin.post(links.publish)),
    ]).toEqual([403, 403]);
    await town.setStanding(author, 'suspended');
    expect(await statusOf(town.admin.post(links.publish))).toBe(403);
    expect(await statusOf(town.admin.get(links.self))).toBe(200);

    const { body } = await (await town.person('other admin', { admin: true })).post('/api/drafts', EVENT);
    expect(await statusOf(town.admin.post(body.links.publish))).toBe(201);
  });

  it('works in open mode', async () => {
    const api = await startService();
    const { body } = await api.post('/api/drafts', { ...EVENT, signup: SIGNUP });
    expect(await api.post(body.links.publish)).toMatchObject({ status: 201, body: { id: 1, ...EVENT } });
  });
});

it.each(['trusted', 'suspended'])(
  'is in the data of a %s author, and goes when they are erased',
  async (standing) => {
    const { author, draft, links } = await authorWith({ ...EVENT, signup: SIGNUP });
    expect((await author.read('/api/me/data')).drafts).toEqual([draft]);
    await town.setStanding(author, standing);
    await author.delete('/api/me');
    expect(await statusOf(town.admin.get(links.self))).toBe(404);
  },
);
