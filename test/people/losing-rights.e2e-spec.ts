import { Community, statusOf } from '../life/community';
import { EVENT } from '../support/client';

const town = new Community();
beforeAll(() => town.start({ WHO_MAY_CREATE: 'trusted' }));

describe('someone who is no longer trusted', () => {
  async function change(repeat: string, changes: object) {
    const owner = await town.person();
    await town.setStanding(owner, 'trusted');
    const { body: series } = await owner.post('/api/series', { ...EVENT, date: '2131-01-16', repeat });
    await town.setStanding(owner, 'ordinary');
    const dates = () => town.api.read(`${series.links.self}/events`);
    const before = await dates();
    const status = await statusOf(owner.patch(series.links.self, changes));
    return { status, before, after: await dates(), series };
  }

  it.each([
    ['FREQ=WEEKLY;COUNT=2', { repeat: 'FREQ=WEEKLY;COUNT=3' }],
    ['FREQ=WEEKLY;COUNT=2', { repeat: 'FREQ=WEEKLY;COUNT=2;INTERVAL=2' }],
    ['FREQ=WEEKLY;COUNT=2', { date: '2131-01-23' }],
    ['FREQ=MONTHLY;COUNT=20', { repeat: 'FREQ=MONTHLY' }],
  ])('cannot add dates to %s with %j, though an admin can', async (repeat, changes) => {
    const { status, before, after, series } = await change(repeat, changes);
    expect([status, after]).toEqual([403, before]);
    expect(await statusOf(town.admin.patch(series.links.self, changes))).toBe(200);
  });

  it.each([
    [{ repeat: 'FREQ=WEEKLY;COUNT=2' }, 2],
    [{ title: 'Another good title', repeat: 'FREQ=WEEKLY;COUNT=3' }, 3],
    [{ date: '2131-01-16T19:00', timeZone: 'Europe/Vienna' }, 3],
  ])('can still change a series with %j', async (changes, count) => {
    const { status, after } = await change('FREQ=WEEKLY;COUNT=3', changes);
    expect([status, after.length]).toEqual([200, count]);
  });
});

it('ends the personal feed with a suspension, for good', async () => {
  const sam = await town.person();
  const feed = new URL((await sam.post('/api/me/calendar')).body.url).pathname;
  expect(await statusOf(town.api.get(feed))).toBe(200);
  for (const standing of ['suspended', 'ordinary']) {
    await town.setStanding(sam, standing);
    expect(await statusOf(town.api.get(feed))).toBe(404);
  }
});
