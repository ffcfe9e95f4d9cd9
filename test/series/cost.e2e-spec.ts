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

it('retags a series in the same number of statements, however many dates it has', async () => {
  const [short, long] = [await createSeries(busy, 3), await createSeries(busy, 365)];
  const queries = jest.spyOn(api.app.get(DataSource).logger, 'logQuery').mock.calls;
  const statementsFor = async (path: string, tags: string[]) => {
    queries.length = 0;
    await busy.patch(path, { tags });
    return queries.filter(([text]) => /\b(events|event_tags)\b/.test(text)).length;
  };
  const log = await follow(api);
  expect(await statementsFor(long, ['a', 'b'])).toBe(await statementsFor(short, ['c', 'd']));
  expect(await api.read('/api/events?tag=a&tag=b')).toHaveLength(365);
  expect(new Set(await log.lines()).size).toBe(368);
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
