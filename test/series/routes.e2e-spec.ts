import { SeriesService } from '../../src/core';
import { Community, statusOf } from '../life/community';
import { badFieldsOf, idsOf } from '../support/client';
import { signIn } from '../support/tokens';
import { setClock } from '../support/waiting';
import { createSeries, daysOf, FOUR_TUESDAYS, MEETUP } from './meetup';

const town = new Community();
beforeAll(() => town.start());
beforeEach(() => setClock('2031-01-01T12:00Z'));

it('creates a series, whose dates are ordinary events of its owner', async () => {
  const [owner, sam] = [await town.person(), await town.person()];
  const shared = {
    location: 'Library',
    url: 'https://example.com',
    joinFrom: '-60d',
    joinUntil: 'start',
    imageUrl: 'https://example.com/crab.png',
    metadata: { room: { floor: 2 } },
    tags: ['Go', 'rust'],
  };
  const { status, headers, body } = await owner.post('/api/series', { ...MEETUP, ...shared });
  const links = { self: `/api/series/${body.id}`, events: `/api/series/${body.id}/events` };
  expect([status, headers.location]).toEqual([201, town.api.url + links.self]);
  expect(body).toEqual({ ...MEETUP, ...shared, id: body.id, links });
  expect(await town.api.read(links.self)).toEqual(body);
  expect((await owner.patch(links.self, body)).body).toEqual(body);

  const dates = await town.api.read(links.events);
  const common = { ...shared, title: MEETUP.title, capacity: 40, status: 'scheduled', seriesId: body.id };
  expect(dates).toMatchObject(Array(13).fill(common));
  expect([dates[2], dates[3]]).toMatchObject([
    { date: '2031-03-11T18:30', endDate: '2031-03-11T21:00', startsAt: '2031-03-11T17:30:00.000Z' },
    { date: '2031-04-08T18:30', endDate: '2031-04-08T21:00', startsAt: '2031-04-08T16:30:00.000Z' },
  ]);
  expect(await town.api.read('/api/events?tag=rust')).toEqual(dates);
  expect(idsOf(await owner.read('/api/me/events'))).toEqual(idsOf(dates));
  await sam.post(dates[1].links.members);
  expect((await town.api.read(`${links.events}?limit=3`)).map(({ going }) => going)).toEqual([0, 1, 0]);
});

it('pages, counts and filters like the other lists', async () => {
  const { series, first } = await createSeries(town.admin, { repeat: FOUR_TUESDAYS, tags: ['A', 'B'] });
  const { series: last } = await createSeries(town.admin, { repeat: FOUR_TUESDAYS });
  const pages = await town.api.pages('/api/series?limit=1');
  expect(pages.slice(-2)).toEqual([[series], [last]]);
  expect((await town.api.get('/api/series?count=true')).headers['x-total-count']).toBe(`${pages.length}`);
  expect(await town.api.pages(`${series.links.events}?limit=2&sort=-date&from=2031-01-21`)).toEqual([
    [first[3], first[2]],
    [first[1]],
  ]);
  for (const request of [
    town.api.get('/api/series/9999'),
    town.api.get('/api/series/9999/events'),
    town.admin.patch('/api/series/9999', {}),
    town.admin.delete('/api/series/9999'),
  ])
    expect(await statusOf(request)).toBe(404);
});

it('has an ETag, and refuses a change or a deletion that names an old one', async () => {
  const { body, headers } = await town.admin.post('/api/series', { ...MEETUP, repeat: FOUR_TUESDAYS });
  const [path, old] = [body.links.self, { 'if-match': headers.etag }];
  expect(await statusOf(town.api.get(path, { 'if-none-match': headers.etag }))).toBe(304);
  const changed = await town.admin.patch(path, { capacity: 5, metadata: { a: 1 } }, old);
  expect(await statusOf(town.admin.patch(path, { capacity: 6 }, old))).toBe(412);
  expect(await statusOf(town.admin.delete(path, old))).toBe(412);
  expect(await statusOf(town.admin.delete(path, { 'if-match': changed.headers.etag }))).toBe(204);
});

it('tells a module who has joined its coming dates, each once', async () => {
  const { series, first } = await createSeries(town.admin, { repeat: FOUR_TUESDAYS });
  const [early, keen] = [await town.person(), await town.person()];
  await early.post(first[0].links.members);
  for (const { links } of first) await keen.post(links.members);
  setClock('2031-01-15');
  const service = town.api.app.get(SeriesService);
  expect(await service.attendeeIds(series.id, { isAdmin: true })).toEqual([keen.id]);
  await expect(service.attendeeIds(series.id, { isAdmin: false })).rejects.toMatchObject({ status: 403 });
});

it('repeats whole days, with their length', async () => {
  const fields = {
    date: '2031-01-31',
    endDate: '2031-02-01',
    timeZone: '',
    repeat: 'rrule:freq=monthly;count=2',
  };
  expect((await createSeries(town.admin, fields)).first).toMatchObject([
    { date: '2031-01-31', endDate: '2031-02-01', timeZone: null },
    { date: '2031-03-31', endDate: '2031-04-01' },
  ]);
});

it('gives a time DEFAULT_TIME_ZONE', async () => {
  const sam = await signIn(await town.site.start({ DEFAULT_TIME_ZONE: 'Asia/Tokyo' }), 'sam');
  const { series, first } = await createSeries(sam, { timeZone: null, repeat: FOUR_TUESDAYS });
  expect([series.timeZone, first[0].startsAt]).toEqual(['Asia/Tokyo', '2031-01-14T09:30:00.000Z']);
});

it('makes only the dates that are not over, however long ago the first was', async () => {
  setClock('2031-01-14T19:00Z');
  const fields = { date: '0001-01-09T18:30', endDate: '0001-01-09T21:00' };
  const days = daysOf((await createSeries(town.admin, fields)).first);
  expect([days.length, days[0], days.at(-1)]).toEqual([13, '2031-01-14', '2032-01-13']);
  setClock('2031-01-14T20:01Z');
  expect(daysOf((await createSeries(town.admin, fields)).first)).toEqual(days.slice(1));
});

it('counts through all the years between a first date and a last', async () => {
  const repeat = 'FREQ=WEEKLY;COUNT=99999';
  const { first, change } = await createSeries(town.admin, { date: '9999-12-28', endDate: null, repeat });
  const days = daysOf(await change({ date: '0115-01-01' }));
  expect(daysOf(first)).toEqual(['9999-12-28']);
  expect(days.at(-1)).toBe(
    new Date(Date.parse('0115-01-01') + 99_998 * 7 * 86_400_000).toISOString().slice(0, 10),
  );
});

it('stops at the end of the calendar', async () => {
  const { first } = await createSeries(town.admin, {
    date: '9999-12-24',
    endDate: '9999-12-25',
    repeat: 'FREQ=WEEKLY',
  });
  expect(daysOf(first)).toEqual(['9999-12-24', '9999-12-31']);
});

describe('a bad value', () => {
  let links;
  beforeAll(async () => ({ links } = (await town.admin.post('/api/series', MEETUP)).body));

  it.each([
    [{ status: 'cancelled' }, 'status', 'known'],
    [{ joinFrom: '2031-01-01' }, 'JoinFrom', 'before the start'],
    [{ joinUntil: '2031-01-01' }, 'JoinUntil', 'must be start'],
    [{ title: null }, 'Title', 'is required'],
    [{ capacity: 0 }, 'Capacity', '1'],
    [{ tags: ['\u200b'] }, 'Tags', 'visible'],
    [{ date: '2031-01-14T18:30+01:00' }, 'Date', 'no offset'],
    [{ endDate: '2031-01-14T21:00Z' }, 'EndDate', 'no offset'],
    [{ endDate: '2031-01-14T18:00' }, 'EndDate', 'before date'],
    [{ timeZone: null }, 'TimeZone', 'is required'],
    [{ date: '2031-01-13T18:30' }, 'Repeat', 'first date'],
    [{ repeat: null }, 'Repeat', 'is required'],
    [{ repeat: 7 }, 'Repeat', 'string'],
    ...[
      ['FREQ=MONTHLY;BYDAY=3TU', 'first date'],
      ['FREQ=WEEKLY;UNTIL=20310113', 'first date'],
      ['FREQ=DAILY', 'FREQ=WEEKLY or FREQ=MONTHLY'],
      ['every Tuesday', 'NAME=value'],
      ['FREQ=WEEKLY;BYHOUR=9', 'NAME=value'],
      ['FREQ=WEEKLY;FREQ=MONTHLY', 'only once'],
      ['FREQ=WEEKLY;COUNT=2;UNTIL=20320101', 'not both'],
      ['FREQ=WEEKLY;INTERVAL=0', 'from 1'],
      ['FREQ=WEEKLY;UNTIL=soon', 'UNTIL such as'],
      ['FREQ=WEEKLY;BYDAY=2TU', 'only with FREQ=MONTHLY'],
      ['FREQ=WEEKLY;BYMONTHDAY=14', 'only with FREQ=MONTHLY'],
      ['FREQ=WEEKLY;WKST=XX', 'days from'],
      ['FREQ=MONTHLY;BYMONTHDAY=14,32', '1 to 31'],
      ['FREQ=MONTHLY;BYSETPOS=1', 'beside BYDAY'],
    ].map(([repeat, words]): [object, string, string] => [{ repeat }, 'Repeat', words]),
  ])('such as %j gets 400 on %s, and writes nothing', async (fields, name, words) => {
    const stored = () =>
      Promise.all(['series', 'events', 'tags'].map((list) => town.api.read(`/api/${list}`)));
    const before = await stored();
    const changes = { tags: ['Never made'], ...fields };
    for (const response of [
      await town.admin.post('/api/series', { ...MEETUP, ...changes }),
      await town.admin.patch(links.self, changes),
    ]) {
      expect(badFieldsOf(response)).toEqual([name]);
      expect(response.body.fields[0][name]).toContain(words);
    }
    expect(await stored()).toEqual(before);
  });
});
