import { SeriesService } from '../../src/series/series.service';
import { CENTURY, Community } from '../life/community';
import { countStatuses, times } from '../support/client';
import type { Service } from '../support/site';
import { signIn } from '../support/tokens';
import { eventually, setClock, skipAhead } from '../support/waiting';
import { createSeries, daysOf } from './meetup';

const town = new Community();
let instances: Service[];
beforeAll(async () => {
  await town.start();
  instances = [town.api, await town.site.start()];
});
beforeEach(() => setClock('2031-01-01T12:00Z'));

const FIRSTS = { date: '2031-02-01', endDate: null, repeat: 'FREQ=MONTHLY' };
const fill = () => Promise.all(instances.map(({ app }) => app.get(SeriesService).fillAll()));

it('keeps twelve months ahead, from the first date and then from today, making each date once', async () => {
  const all = await times(5, () => createSeries(town.admin, FIRSTS));
  for (const [today, count, last] of [
    ['2031-01-02', 13, '2032-02-01'],
    ['2031-02-28', 13, '2032-02-01'],
    ['2031-03-01', 14, '2032-03-01'],
    ['2031-09-15', 20, '2032-09-01'],
  ] as const) {
    setClock(today);
    await fill();
    for (const { dates } of all) {
      const days = daysOf(await dates());
      expect([days.length, new Set(days).size, days.at(-1)]).toEqual([count, count, last]);
    }
  }
});

it('brings back neither a deleted date nor those that passed while the service was down', async () => {
  const { first, dates } = await createSeries(town.admin, FIRSTS);
  await town.admin.delete(first[12].links.self);
  setClock('2031-03-01');
  await fill();
  setClock('2032-05-15');
  await fill();
  expect(daysOf(await dates()).slice(11, 14)).toEqual(['2032-01-01', '2032-03-01', '2032-06-01']);
});

it('adds no dates while the owner is suspended, even when an admin changes the series', async () => {
  const owner = await town.person();
  const { series, dates } = await createSeries(owner, FIRSTS);
  await town.setStanding(owner, 'suspended');
  setClock('2031-04-01');
  await fill();
  expect((await town.admin.patch(series.links.self, { capacity: 3 })).status).toBe(200);
  expect(await dates()).toHaveLength(13);

  await town.setStanding(owner, 'ordinary');
  await fill();
  expect(await dates()).toHaveLength(15);
});

it('goes on with no owner once they have erased themselves', async () => {
  const owner = await town.person();
  const { series, dates } = await createSeries(owner, FIRSTS);
  await owner.delete('/api/me');
  setClock('2031-03-01');
  await fill();
  expect(await dates()).toHaveLength(14);
  expect((await owner.patch(series.links.self, {})).status).toBe(403);
});

it('neither doubles a date nor loses a member while two instances change, fill and join at once', async () => {
  const on = (index: number, user: string) => signIn(instances[index % 2], user, { seconds: CENTURY });
  const { series, first, change } = await createSeries(await on(0, 'busy'), FIRSTS);
  setClock('2031-03-01');
  const coming = first.slice(2);
  const [joins, edits] = await Promise.all([
    times(coming.length, async (index) =>
      (await on(index, `guest ${index}`)).post(coming[index].links.members),
    ),
    times(6, async (index) =>
      (await on(index, 'busy')).patch(series.links.self, {
        repeat: `FREQ=MONTHLY;INTERVAL=${1 + (index % 3)}`,
      }),
    ),
    fill(),
  ]);
  expect(countStatuses(edits)).toEqual({ 200: 6 });
  expect(joins.filter(({ status }) => ![201, 404].includes(status))).toEqual([]);

  const dates = await change({ repeat: FIRSTS.repeat });
  expect(daysOf(dates)).toEqual([...daysOf(first), '2032-03-01']);
  expect(dates.slice(2, -1)).toMatchObject(
    joins.map(({ status }) => ({ status: 'scheduled', going: Number(status === 201) })),
  );
});

it('fills by itself when it starts', async () => {
  const { dates } = await createSeries(town.admin, FIRSTS);
  jest.restoreAllMocks();
  skipAhead(Date.parse('2031-03-01T12:00Z') - Date.now());
  await town.site.start();
  expect(await eventually(async () => daysOf(await dates())[13])).toBe('2032-03-01');
});
