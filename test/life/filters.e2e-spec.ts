import { badFieldsOf, idsOf } from '../support/client';
import { type Service, startService } from '../support/site';
import { setClock } from '../support/waiting';

let api: Service;
beforeAll(async () => {
  api = await startService();
});

let groups = 0;

/** Makes events, and gives a search among them that answers with their places in the list. */
async function among(...events: object[]) {
  const location = `group${++groups}x`;
  const ids: number[] = [];
  for (const fields of events) ids.push((await api.createEvent({ ...fields, location })).id);
  return async (query: string) =>
    idsOf(await api.read(`/api/events?${query}&q=${location}`)).map((id) => ids.indexOf(id));
}

it.each([
  [{ date: '2031-03-04' }, '2031-03-05T00:00Z'],
  [{ date: '2031-03-04', timeZone: 'Pacific/Auckland' }, '2031-03-04T11:00Z'],
  [{ date: '2031-03-04', endDate: '2031-03-06', timeZone: 'America/Denver' }, '2031-03-07T07:00Z'],
  [{ date: '2031-03-04T18:00' }, '2031-03-05T00:00Z'],
  [{ date: '2031-03-04T18:00-08:00' }, '2031-03-05T08:00Z'],
  [{ date: '2031-03-04T23:30Z', timeZone: 'Europe/Vienna' }, '2031-03-05T23:00Z'],
  [{ date: '2031-10-26T00:00', timeZone: 'Europe/Vienna' }, '2031-10-26T23:00Z'],
  [{ date: '2031-03-04T18:00Z', endDate: '2031-03-04T20:00Z' }, '2031-03-04T20:00:00.001Z'],
])('finds %j with from=now until it is over, at %s', async (fields, overAt) => {
  const find = await among(fields);
  for (const [late, found] of [
    [-1, [0]],
    [0, []],
  ] as const) {
    setClock(Date.parse(overAt) + late);
    for (const sort of ['id', 'date']) expect(await find(`from=now&sort=${sort}`)).toEqual(found);
  }
});

it('counts days from today', async () => {
  const days = ['2031-05-15', '2031-05-16', '2031-06-15', '2031-09-13', '2031-09-14'];
  const find = await among(...days.map((date) => ({ date })));
  setClock('2031-06-15T12:00Z');
  expect(await find('from=-30d&to=90d')).toEqual([1, 2, 3]);
  expect(await find('from=0d&to=0d')).toEqual([2]);
  for (const plus of ['+', '%2B']) expect(await find(`from=${plus}1d`)).toEqual([3, 4]);
  setClock('2031-06-16T00:00Z');
  expect(await find('from=-30d&to=90d')).toEqual([2, 3, 4]);
});

it('lists cancelled events, and filters by status along every order', async () => {
  const find = await among(
    { date: '2999-01-02', status: 'cancelled' },
    { date: '2999-01-03' },
    { date: '2001-01-01', status: 'cancelled' },
  );
  expect(await find('')).toEqual([0, 1, 2]);
  expect(await find('status=scheduled')).toEqual([1]);
  expect(await find('status=cancelled&sort=-id')).toEqual([2, 0]);
  expect(await find('status=cancelled&sort=date')).toEqual([2, 0]);
  expect(await find('status=cancelled&from=now')).toEqual([0]);
  expect(await find('status=scheduled&from=now&sort=date')).toEqual([1]);
});

it('takes an empty filter for none', async () => {
  await api.createEvent({ tags: ['Unused'] });
  expect(await api.read('/api/events?from=&to=&tag=&q=&status=')).toEqual(await api.read('/api/events'));
  expect(await api.read('/api/tags?upcoming=')).toEqual(await api.read('/api/tags'));
});

it.each([
  ['events?status=postponed', 'status'],
  ['events?status=cancelled&status=scheduled', 'status'],
  ['events?from=30days', 'from'],
  ['events?from=1d&to=-1d', 'from'],
  ['events?to=1.5d', 'to'],
  ['tags?upcoming=yes', 'upcoming'],
])('refuses %s', async (query, name) => {
  expect(badFieldsOf(await api.get(`/api/${query}`))).toEqual([name]);
});

it('finds C++ whether or not its pluses are encoded', async () => {
  const { id } = await api.createEvent({ title: 'Modern C++ evening' });
  await api.createEvent({ title: 'Modern C evening' });
  for (const q of ['C++', 'C%2B%2B', 'modern+C++'])
    expect(idsOf(await api.read(`/api/events?q=${q}`))).toEqual([id]);
});

it('lists the tags of scheduled events that are not over, with their numbers', async () => {
  const own = await startService();
  setClock('2031-06-15T20:00Z');
  await own.post('/api/tags', { name: 'Unused' });
  await own.createEvent({ date: '2031-06-14', tags: ['Past', 'Rust'] });
  await own.createEvent({ date: '2031-06-15T18:00Z', tags: ['Rust', 'Tonight'] });
  await own.createEvent({ date: '2031-07-01', tags: ['Rust'] });
  await own.createEvent({ date: '2031-07-02', tags: ['Rust'] });
  await own.createEvent({ date: '2031-07-01', tags: ['Rust', 'Off'], status: 'cancelled' });
  await own.createEvent({ date: '2031-07-01' });

  const [rust, tonight] = [
    { name: 'Rust', upcoming: 3 },
    { name: 'Tonight', upcoming: 1 },
  ];
  expect(await own.get('/api/tags?upcoming=true&count=true')).toMatchObject({
    body: [rust, tonight],
    headers: { 'x-total-count': '2' },
  });
  expect(await own.pages('/api/tags?upcoming=true&sort=-id&limit=1')).toMatchObject([[tonight], [rust]]);
  expect((await own.read('/api/tags?upcoming=false')).map(({ upcoming }) => upcoming)).toEqual(
    Array(5).fill(undefined),
  );
});
