import type { Client } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { calendarOf, inDays } from './calendars';

let site: Site;
let api: Service;
let admin: Client;
beforeAll(async () => {
  site = await Site.create({ AUTH_SECRET, WHO_MAY_CREATE: 'trusted' });
  api = await site.start();
  admin = await signIn(api, 'admin', { admin: true });
});

/** What the log gains by some work. */
async function logged(work: () => Promise<unknown>) {
  const { cursor } = await api.read('/api/changes');
  await work();
  return (await admin.read(`/api/changes?after=${cursor}`)).changes;
}

const typesOf = (changes) => changes.map(({ type }) => type);

it('lets only trusted people and admins import', async () => {
  const sam = await signIn(api, 'sam');
  const send = async () => (await sam.import('title,date\nGo,2031-03-04', 'text/csv')).status;
  expect(await send()).toBe(403);
  await admin.patch(`/api/people/${(await sam.read('/api/me')).id}`, { standing: 'trusted' });
  expect(await send()).toBe(200);
});

it('records what an upload does as its caller’s doing, and nothing of a dry run or a repeat', async () => {
  const { id: actorId } = await admin.read('/api/me');
  const send = (cells: string, query = '') =>
    logged(() =>
      admin.import(`uid,title,date,capacity,status\nlog,Rust,2031-03-04,${cells}`, 'text/csv', query),
    );
  expect(await send('1,', '?dryRun=true')).toEqual([]);
  const [created] = await send('1,');
  expect(created).toMatchObject({ type: 'event.created', actorId });
  expect(await send('1,')).toEqual([]);
  for (const name of ['kim', 'lee'])
    await (await signIn(api, name)).post(`/api/events/${created.eventId}/members`);
  expect(await send('2,')).toMatchObject([{ type: 'event.updated', actorId }, { type: 'member.promoted' }]);
  expect(await send('2,Cancelled')).toMatchObject([{ type: 'event.cancelled', actorId }]);
  expect(typesOf(await send('2,'))).toEqual(['event.updated']);
});

it('records what the command does beside the service', async () => {
  const series = (count: number) =>
    calendarOf(['UID:s', 'SUMMARY:Zig', `DTSTART:${inDays(3)}`, `RRULE:FREQ=DAILY;COUNT=${count}`]);
  const run = (count: number) => logged(() => site.run(['import', site.write('a.ics', series(count))]));
  expect(typesOf(await run(2))).toEqual(['event.created', 'event.created']);
  expect(typesOf(await run(1))).toEqual(['event.cancelled']);
});

it('cancels by Google’s status and by schema.org’s', async () => {
  const google = (status: string) => ({
    kind: 'calendar#events',
    items: [
      { id: 'g', status, ...(status === 'confirmed' && { summary: 'Go', start: { date: '2031-05-06' } }) },
    ],
  });
  const schema = (status: string) => ({
    '@type': 'Event',
    name: 'Elm',
    startDate: '2031-05-06',
    eventStatus: `https://schema.org/Event${status}`,
  });
  const files = [google('confirmed'), google('cancelled'), schema('Scheduled'), schema('Cancelled')];
  const changes = await logged(async () => {
    for (const file of files) await admin.import(file, 'application/json');
  });
  expect(typesOf(changes)).toEqual(['event.created', 'event.cancelled', 'event.created', 'event.cancelled']);
});
