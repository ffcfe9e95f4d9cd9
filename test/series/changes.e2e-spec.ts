import { Community, type Person, statusOf } from '../life/community';
import { idsOf } from '../support/client';
import { failOnTitle } from '../support/databases';
import { setClock } from '../support/waiting';
import { createSeries, daysOf, FOUR_TUESDAYS, MEETUP } from './meetup';

const town = new Community();
let owner: Person, sam: Person;
beforeAll(async () => {
  await town.start({ LOG_LEVEL: 'silent' });
  [owner, sam] = [await town.person(), await town.person()];
});
beforeEach(() => setClock('2031-01-01T12:00Z'));

const weekly = (fields = {}) => createSeries(owner, { repeat: FOUR_TUESDAYS, ...fields });
const statusesOf = (events) => events.map(({ status }) => status);
const ONE_TUESDAY = { repeat: 'FREQ=WEEKLY;COUNT=1' };

it('changes a field wherever a date that has not started still has the former value', async () => {
  const { first, change } = await weekly({ tags: ['Rust'] });
  await change({ title: 'A special evening' }, first[1]);
  await change({ tags: ['Party'], capacity: 5 }, first[2]);
  setClock('2031-01-14T17:31Z');

  const changes = { title: 'Every Tuesday Rust', tags: ['Go'], capacity: null, joinUntil: 'start' };
  const dates = await change(changes);
  expect(dates[0]).toEqual(first[0]);
  expect(dates.slice(1)).toMatchObject([
    { ...changes, title: 'A special evening' },
    { ...changes, tags: ['Party'], capacity: 5 },
    changes,
  ]);
});

it('leaves the dates untouched by a change of nothing', async () => {
  const { first, change } = await weekly({ tags: ['Rust'] });
  expect(await change({ title: MEETUP.title, tags: ['RUST'], repeat: `${FOUR_TUESDAYS};BYDAY=TU` })).toEqual(
    first,
  );
});

it('seats those who wait when the series’ capacity rises', async () => {
  const { first, change } = await weekly({ capacity: 1 });
  for (const person of [sam, town.admin]) await person.post(first[0].links.members);
  expect((await change({ capacity: 2 }))[0]).toMatchObject({ going: 2, waitlisted: 0 });
});

it('follows a tag that is renamed or deleted', async () => {
  const { series, first, change } = await weekly({ tags: ['Old', 'Unwanted'] });
  const [old, unwanted] = await owner.read(first[0].links.tags);
  await town.admin.patch(old.links.self, { name: 'New' });
  await town.admin.delete(unwanted.links.self);
  expect((await owner.read(series.links.self)).tags).toEqual(['New']);
  expect(await change({ repeat: 'FREQ=WEEKLY;INTERVAL=4;COUNT=2' })).toMatchObject([
    { tags: ['New'] },
    { tags: ['New'] },
  ]);
});

it('moves the dates to a new time with their ids and members, but for one that was moved by itself', async () => {
  const { first, change } = await weekly();
  await sam.post(first[0].links.members);
  await change({ date: '2031-01-22T17:00', endDate: '2031-01-22T18:00' }, first[1]);
  await change({ endDate: '2031-01-28T23:00' }, first[2]);
  await change({ endDate: '2031-02-04T18:45' }, first[3]);

  const dates = await change({ date: '2031-01-14T19:00', endDate: '2031-01-14T22:00' });
  expect(idsOf(dates)).toEqual(idsOf(first));
  expect(dates).toMatchObject([
    { date: '2031-01-14T19:00', endDate: '2031-01-14T22:00', going: 1 },
    { date: '2031-01-22T17:00', endDate: '2031-01-22T18:00' },
    { date: '2031-01-28T19:00', endDate: '2031-01-28T23:00' },
    { date: '2031-02-04T19:00', endDate: '2031-02-04T22:00' },
  ]);
});

it('lets go of a date that is handed over, and does not make it again', async () => {
  const { series, first, change } = await weekly();
  await sam.post(first[1].links.members);
  await owner.patch(`${first[1].links.members}/${sam.id}`, { role: 'owner' });
  const handed = await sam.read(first[1].links.self);
  expect(handed.seriesId).toBeNull();

  expect(daysOf(await change({ date: '2031-01-14T19:00' }))).toEqual(daysOf(first.toSpliced(1, 1)));
  await owner.delete(series.links.self);
  expect(await sam.read(handed.links.self)).toEqual(handed);
});

it('cancels a date that the rule lacks if it was joined or edited, else deletes it, and brings all back', async () => {
  const { first, change } = await weekly();
  await sam.post(first[1].links.members);
  await change({ title: 'A special evening' }, first[2]);

  const fewer = await change(ONE_TUESDAY);
  expect(idsOf(fewer)).toEqual(idsOf(first.slice(0, 3)));
  expect(statusesOf(fewer)).toEqual(['scheduled', 'cancelled', 'cancelled']);
  expect(await statusOf(owner.get(first[3].links.self))).toBe(404);

  const again = await change({ repeat: FOUR_TUESDAYS });
  expect([daysOf(again), statusesOf(again)]).toEqual([daysOf(first), statusesOf(first)]);
  expect(again.slice(1, 3)).toMatchObject([
    { id: first[1].id, going: 1 },
    { id: first[2].id, title: 'A special evening' },
  ]);
});

it('does not undo what someone has cancelled, scheduled again or deleted', async () => {
  const { first, change } = await weekly();
  await change({ status: 'cancelled' }, first[1]);
  await sam.post(first[2].links.members);
  await owner.delete(first[3].links.self);
  await change(ONE_TUESDAY);
  await change({ status: 'scheduled' }, first[2]);
  await sam.delete(first[2].links.members);

  for (const changes of [{ capacity: 9 }, { repeat: FOUR_TUESDAYS }])
    expect(statusesOf(await change(changes))).toEqual(['scheduled', 'cancelled', 'scheduled']);
});

it('moves to another weekday, and leaves the past as it was', async () => {
  const { first, change } = await weekly();
  setClock('2031-01-20T12:00Z');
  const dates = await change({ date: '2031-01-15T18:30', endDate: '2031-01-15T21:00' });
  expect(daysOf(dates)).toEqual(['2031-01-14', '2031-01-22', '2031-01-29', '2031-02-05']);
  expect(dates[0]).toEqual(first[0]);
});

it('does the same to all when the series is deleted, and what stays has no series', async () => {
  const { series, first, change } = await weekly({ location: 'Closing' });
  await sam.post(first[1].links.members);
  await change({ description: 'With cake' }, first[2]);
  setClock('2031-01-15T12:00Z');

  expect(await statusOf(owner.delete(series.links.self))).toBe(204);
  expect(await statusOf(owner.get(series.links.self))).toBe(404);
  expect(await owner.read('/api/events?q=closing')).toMatchObject([
    { id: first[0].id, seriesId: null, status: 'scheduled' },
    { id: first[1].id, seriesId: null, status: 'cancelled', going: 1 },
    { id: first[2].id, seriesId: null, status: 'cancelled' },
  ]);
});

it('changes all or nothing', async () => {
  const { series, first, dates } = await weekly();
  const title = 'Refused at the end';
  await town.site.sql(...failOnTitle(town.site.databaseUrl, title));
  const repeat = 'FREQ=WEEKLY;INTERVAL=2;COUNT=3';
  expect(await statusOf(owner.patch(series.links.self, { title, repeat }))).toBe(500);
  expect([await owner.read(series.links.self), await dates()]).toEqual([series, first]);
});
