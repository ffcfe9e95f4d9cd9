import { DataSource } from 'typeorm';
import { pendingWritesOf } from '../../src/database/transactions/app-data-source';
import { SeriesService } from '../../src/series/series.service';
import { follow } from '../changes/following';
import { type Client, EVENT, times } from '../support/client';
import { type Service, startService } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually } from '../support/waiting';

const EVERY_DAY = 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR,SA,SU';

let api: Service;
let busy: Client;
beforeAll(async () => {
  api = await startService({ AUTH_SECRET, RATE_LIMIT: '0' });
  busy = await signIn(api, 'busy');
});

async function createSeries(owner: Client, dates: number) {
  const { body } = await owner.post('/api/series', {
    ...EVENT,
    date: '2999-01-01',
    repeat: `${EVERY_DAY};COUNT=${dates}`,
  });
  return `/api/series/${body.id}`;
}

it.each([
  [{ tags: ['a', 'b'] }, 'tag=a&tag=b'],
  [{ title: 'Moved to the evening', date: '2999-01-01T18:00', timeZone: 'Europe/Vienna' }, 'q=moved'],
])('brings %j to 365 dates in a few statements', async (changes, filter) => {
  const path = await createSeries(busy, 365);
  const log = await follow(api);
  const queries = jest.spyOn(api.app.get(DataSource).logger, 'logQuery').mock.calls;
  await busy.patch(path, changes);
  expect(queries.filter(([text]) => /\b(events|event_tags)\b/.test(text)).length).toBeLessThan(20);
  const dates = await api.read(`/api/events?${filter}&sort=date`);
  expect(new Set(dates.map(({ date }) => date)).size).toBe(365);
  expect(await log.lines()).toEqual(dates.map(({ id }) => `event.updated ${id}`));
});

it("lets others write, and change their own series, ahead of one person's many changes", async () => {
  const other = await signIn(api, 'other');
  const theirs = await createSeries(other, 1);
  const paths = await times(8, () => createSeries(busy, 1));
  const log = await follow(api);

  // The first change stands still until all the requests have arrived.
  const service = api.app.get(SeriesService);
  const follower = service['dates'].follow.bind(service['dates']);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  jest
    .spyOn(service['dates'], 'follow')
    .mockImplementation((...values) => held.then(() => follower(...values)));
  const arrivals = jest.spyOn(service, 'update').mock.calls;
  const requests = paths.map((path) => busy.patch(path, { tags: ['new'] }));
  await eventually(() => arrivals.length === 8);
  requests.push(other.patch(theirs, { tags: ['new'] }));
  await eventually(() => arrivals.length === 9);
  expect(pendingWritesOf(api.app.get(DataSource))).toBeLessThanOrEqual(2);
  release();
  await Promise.all(requests);

  const [{ id }] = await api.read(`${theirs}/events`);
  const changed = (await log.next()).map(({ eventId }) => eventId);
  expect(changed).toHaveLength(9);
  expect(changed.slice(0, -4)).toContain(id);
});
