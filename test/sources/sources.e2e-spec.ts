import { gzipSync } from 'node:zlib';
import { SourceScheduler } from '../../src/sources/refreshing/source-scheduler';
import { calendarOf, inDays } from '../files/calendars';
import { badFieldsOf, type Client, idsOf, titlesOf } from '../support/client';
import type { Service, Site } from '../support/site';
import { signIn } from '../support/tokens';
import { eventually, skipAhead, sleep } from '../support/waiting';
import { createSite, entry, follow, SECRET_PATH, startCalendar } from './following';

const MINUTE = 60_000;

let site: Site;
let api: Service;
let admin: Client;
beforeEach(async () => {
  site = await createSite();
  api = await site.start();
  admin = await signIn(api, 'admin', { admin: true, seconds: 86_400 });
});

const refresh = async (id = 1) => (await admin.post(`/api/sources/${id}/refresh`)).body;
const stored = () => api.read('/api/events');
const statuses = async () => (await stored()).map(({ status }) => status[0]).join('');

/** Follows a calendar, and gives a function that publishes a later copy and has it fetched. */
async function followed(...events: string[][]) {
  const calendar = await startCalendar(...events);
  const { id } = await follow(admin, calendar.address);
  return (...later: string[][]) => (calendar.publish(...later), refresh(id));
}

describe('the routes', () => {
  it('add, list, change and remove a source, whose events have no owner and stay', async () => {
    const { address, url } = await startCalendar(entry('a', 1, 'URL:/event?id=5', 'CATEGORIES:Talks'));
    const created = await admin.post('/api/sources', { url: address, tags: ['Rust'] });
    expect(created).toMatchObject({ status: 201, headers: { location: `${api.url}/api/sources/1` } });
    expect(created.body).toEqual({
      id: 1,
      url: address,
      tags: ['Rust'],
      userAgent: null,
      checkedAt: null,
      error: null,
      report: null,
    });
    await eventually(async () => (await admin.read('/api/sources/1')).checkedAt);
    expect(await admin.read('/api/sources')).toMatchObject([{ error: null, report: { created: 1 } }]);
    expect(await stored()).toMatchObject([{ tags: ['Rust', 'Talks'], url: `${url}/event?id=5` }]);
    expect(await admin.read('/api/me/events')).toEqual([]);

    expect((await admin.patch('/api/sources/1', { ...created.body, tags: ['Go'] })).body.tags).toEqual([
      'Go',
    ]);
    await eventually(async () => (await stored())[0].tags.join() === 'Go,Talks');
    expect((await admin.delete('/api/sources/1')).status).toBe(204);
    expect((await admin.get('/api/sources/1')).status).toBe(404);
    expect((await follow(admin, address)).report).toMatchObject({ created: 0, unchanged: 1 });
  });

  it('refuse a bad address, and one that is there already in any spelling', async () => {
    const { port } = await startCalendar();
    for (const url of ['ftp://127.0.0.1/a', 'calendar.ics', 5, null])
      expect(badFieldsOf(await admin.post('/api/sources', { url }))).toEqual(['Url']);
    await follow(admin, `webcal://127.0.0.1:${port}/a`);
    await follow(admin, `http://127.0.0.1:${port}/b`);
    const url = `HTTPS://127.0.0.1:${port}/a#top`;
    expect([
      (await admin.post('/api/sources', { url })).status,
      (await admin.patch('/api/sources/2', { url })).status,
    ]).toEqual([409, 409]);
    expect(badFieldsOf(await admin.patch('/api/sources/2', { url: null }))).toEqual(['Url']);
  });

  it('answer 403 with AUTH=off', async () => {
    const open = await site.start({ AUTH_SECRET: undefined, AUTH: 'off' });
    const { address } = await startCalendar();
    expect([
      (await open.get('/api/sources')).status,
      (await open.post('/api/sources', { url: address })).status,
      (await open.post('/api/sources/1/refresh')).status,
    ]).toEqual([403, 403, 403]);
  });
});

describe('a source', () => {
  it('leaves a field that was edited here until it changes that field, and clears one that it drops', async () => {
    const later = await followed(entry('a', 1, 'LOCATION:Hall', 'DESCRIPTION:Talks', 'CATEGORIES:x,y'));
    await admin.patch('/api/events/1', {
      title: 'Our own title',
      location: 'Our hall',
      capacity: 5,
      tags: ['x', 'y', 'ours'],
    });
    await later(entry('a', 2, 'LOCATION:Hall', 'CATEGORIES:y,z'));
    expect(await stored()).toMatchObject([
      {
        title: 'Our own title',
        location: 'Our hall',
        description: '',
        capacity: 5,
        tags: ['ours', 'y', 'z'],
      },
    ]);
    // The new UID is known by the title that the source gave.
    await later(entry('b', 2, 'SUMMARY:Event a', 'LOCATION:Library'));
    expect(await stored()).toMatchObject([
      { title: 'Our own title', location: 'Library', status: 'scheduled' },
    ]);
  });

  it('does not bring back what was deleted here, and deletes what turns private', async () => {
    const series = (time: string) => entry('s', 3, `DTSTART:${inDays(3, time)}`, 'RRULE:FREQ=DAILY;COUNT=2');
    const later = await followed(entry('a', 1), entry('b', 2), series('T100000Z'));
    for (const id of [1, 3]) await admin.delete(`/api/events/${id}`);
    await later(entry('renamed', 1, 'SUMMARY:Event a'), entry('b', 2, 'CLASS:PRIVATE'), series('T110000Z'));
    expect(idsOf(await stored())).toEqual([4]);
    await later(entry('renamed', 9), entry('b', 2), series('T110000Z'));
    expect(titlesOf(await stored())).toEqual(['Event s', 'Event b']);
  });

  it('cancels a coming event that has left, and schedules it again when it returns', async () => {
    const all = [entry('past', -1), entry('a', 1), entry('b', 2), entry('c', 3)];
    const later = await followed(...all);
    await admin.patch('/api/events/3', { status: 'cancelled' });
    expect((await later(all[3])).report).toMatchObject({ updated: 1, unchanged: 1 });
    expect(await statuses()).toBe('sccs');
    await later(...all);
    expect(await statuses()).toBe('sscs');
  });

  it('cancels what its calendar cancels, once, and not what it cannot read', async () => {
    const later = await followed(entry('a', 1, 'LOCATION:Hall'), entry('b', 2), entry('c', 3));
    const copy = [['UID:a', 'STATUS:CANCELLED'], entry('b', 2, 'DTSTART:soon'), entry('c', 3)];
    await later(...copy);
    expect(await stored()).toMatchObject([
      { status: 'cancelled', location: 'Hall' },
      { status: 'scheduled' },
      {},
    ]);
    await admin.patch('/api/events/1', { status: 'scheduled' });
    await later(...copy);
    expect(await statuses()).toBe('sss');
  });

  it('leaves an event past the end of a calendar that has not shrunk', async () => {
    const later = await followed(entry('a', 2), entry('b', 3));
    await later(entry('new', 1), entry('a', 2));
    expect(await statuses()).toBe('sss');
    await later(entry('new', 1));
    expect(await statuses()).toBe('ccs');
  });

  it('believes an empty calendar only the second time', async () => {
    const later = await followed(entry('a', 1));
    await later();
    expect(await statuses()).toBe('s');
    await later();
    expect(await statuses()).toBe('c');
  });

  it('records each of its changes in the log, as nobody’s, and nothing where it changes nothing', async () => {
    const { cursor } = await api.read('/api/changes');
    const later = await followed(entry('a', 1), entry('b', 2), entry('c', 3), entry('d', 4));
    const [moved, secret] = [entry('a', 5), entry('c', 3, 'CLASS:PRIVATE')];
    for (let times = 0; times < 2; times++) await later(moved, secret, entry('d', 4));
    await later(moved, entry('b', 2), entry('d', 4));
    const { changes } = await admin.read(`/api/changes?after=${cursor}`);
    expect(changes.map(({ type, eventId }) => `${type.slice(6)} ${eventId}`).join()).toBe(
      'created 1,created 2,created 3,created 4,updated 1,deleted 3,cancelled 2,updated 2',
    );
    expect(changes.filter(({ actorId }) => actorId)).toEqual([]);
  });

  it('leaves the times for joining, and DEFAULT_TIME_ZONE, to this service', async () => {
    await api.stop();
    api = await site.start({ DEFAULT_TIME_ZONE: 'Asia/Tokyo' });
    admin = await signIn(api, 'admin', { admin: true });
    const at = (time: string) => entry('a', 3, `DTSTART:${inDays(3, time)}`);
    const later = await followed(at('T180000'));
    await admin.patch('/api/events/1', { joinUntil: 'start' });
    await later(at('T190000'));
    expect(await stored()).toMatchObject([
      { timeZone: 'Asia/Tokyo', startsAt: expect.stringContaining('T10:00'), joinUntil: 'start' },
    ]);
  });

  it('follows entries that have no UID', async () => {
    const bare = (days: number) => entry('a', days).slice(1);
    const later = await followed(bare(1), bare(2));
    expect((await later([...bare(2), 'LOCATION:Hall'])).report).toMatchObject({ created: 0, updated: 2 });
    expect(await statuses()).toBe('cs');
  });

  it('adopts an admin’s import by UID, and changes no other event', async () => {
    const sam = await signIn(api, 'sam');
    await admin.import(calendarOf(entry('adopted', 1), entry('alike', 2)), 'text/calendar');
    await sam.import(calendarOf(entry('sams', 3)), 'text/calendar');
    const typed = await sam.createEvent();
    await followed(entry('held', 4));
    const before = await stored();
    const moved = (uid: string, days: number, ...more: string[]) =>
      entry(uid, days, 'LOCATION:Hall', ...more);
    const later = await followed(
      moved('adopted', 1),
      moved('other', 2, 'SUMMARY:Event alike'),
      moved('sams', 3),
      moved('held', 4),
      moved(typed.uid, 5),
    );
    expect(await stored()).toMatchObject([{ location: 'Hall' }, ...before.slice(1), {}, {}, {}]);
    await later(moved('held', 4), moved(typed.uid, 5, 'CLASS:PRIVATE'));
    expect(await statuses()).toBe('cssssccs');
  });
});

it('adopts nothing that a person posted or imported, even after their erasure, which reaches the origins', async () => {
  const sam = await signIn(api, 'sam');
  const posted = await sam.createEvent();
  await sam.import(calendarOf(entry('sams', 3)), 'text/calendar');
  expect((await sam.read('/api/me/data')).imports).toEqual([{ eventId: 2 }]);
  await sam.delete('/api/me');
  expect(await site.sql('SELECT importer_id, calendar FROM import_origins')).toEqual([
    { importer_id: null, calendar: 'erased' },
  ]);

  const before = await stored();
  const later = await followed(entry(posted.uid, 5), entry('sams', 3, 'LOCATION:Hall'));
  await later(entry(posted.uid, 5, 'CLASS:PRIVATE'));
  expect(await stored()).toMatchObject([...before, { location: 'Hall', status: 'cancelled' }]);
});

it('takes a path that all entries share for the feed’s own, and any other path for the event’s', async () => {
  const linked = entry('a', 1, 'URL:/feed.aspx?id=14', 'DESCRIPTION: https://example.org/e/1');
  const later = await followed(linked, entry('b', 2, 'URL:/feed.aspx?id=14'));
  expect(await stored()).toMatchObject([{ url: 'https://example.org/e/1' }, { url: null }]);
  await later(entry('a', 1, 'URL:/e/1'), entry('b', 2, 'URL:/e/2'));
  expect((await stored()).map(({ url }) => new URL(url).pathname)).toEqual(['/e/1', '/e/2']);
});

describe('a fetch', () => {
  it('sends the source’s userAgent, or else the service’s own', async () => {
    const { address, requests } = await startCalendar(entry('a', 1));
    for (const userAgent of ['a\r\nCookie: b', 'Größe', 5, 'a'.repeat(501)])
      expect(badFieldsOf(await admin.post('/api/sources', { url: address, userAgent }))).toEqual([
        'UserAgent',
      ]);
    await admin.post('/api/sources', { url: address, userAgent: 'Mozilla/5.0' });
    expect((await refresh()).userAgent).toBe('Mozilla/5.0');
    expect(requests.at(-1)?.headers['user-agent']).toBe('Mozilla/5.0');
    await admin.patch('/api/sources/1', { userAgent: null });
    expect((await refresh()).userAgent).toBeNull();
    expect(requests.at(-1)?.headers['user-agent']).toMatch(/coding.events/i);
  });

  it('follows redirects, unpacks, and is conditional', async () => {
    const calendar = await startCalendar();
    const validators = { etag: '"1"', 'last-modified': new Date(0).toUTCString() };
    calendar.answer = ({ url, headers }, response) => {
      if (url === SECRET_PATH) response.writeHead(301, { location: '/moved' }).end();
      else if (headers['if-none-match'] === '"1"') response.writeHead(304).end();
      else
        response
          .writeHead(200, { ...validators, 'content-type': 'text/html', 'content-encoding': 'gzip' })
          .end(gzipSync(calendarOf(entry('a', 1))));
    };
    await follow(admin, calendar.address);
    expect(await refresh()).toMatchObject({ error: null, report: { created: 0, unchanged: 1 } });
    expect(calendar.requests.at(-1)?.headers).toMatchObject({
      'if-none-match': '"1"',
      'if-modified-since': validators['last-modified'],
    });
  });

  it('changes nothing, and says why, if it fails or gives no calendar', async () => {
    const calendar = await startCalendar(entry('a', 1));
    await follow(admin, calendar.address);
    const before = await stored();
    const answers: [number, string | Buffer, string, object?][] = [
      [500, calendarOf(), 'answered 500'],
      [429, '', 'answered 429'],
      [200, '<!DOCTYPE html><title>Sign in</title>', 'web page'],
      [200, '{"message":"Group not found"}', 'not an iCalendar file'],
      [200, 'title,date\nGo,2031-01-01', 'not an iCalendar file'],
      [200, '', 'is empty'],
      [200, calendarOf(entry('b', 1)).slice(0, -15), 'cut off'],
      [200, gzipSync(Buffer.alloc(21 * 2 ** 20)), 'over 20 MiB', { 'content-encoding': 'gzip' }],
      [302, '', 'redirects over 5 times', { location: SECRET_PATH }],
    ];
    for (const [status, body, problem, headers] of answers) {
      calendar.answer = (_request, response) => response.writeHead(status, { ...headers }).end(body);
      const { error } = await refresh();
      expect(error).toContain(problem);
      expect(error).not.toMatch(/private-|127\.0/);
    }
    expect(await stored()).toEqual(before);
    calendar.publish(entry('a', 1));
    expect(await refresh()).toMatchObject({ error: null, report: { unchanged: 1 } });
    expect(await stored()).toEqual(before);
  });

  it('does not reach an address that is not public', async () => {
    const guarded = await signIn(await site.start({ OUTBOUND_ALLOW: undefined }), 'admin', { admin: true });
    await api.stop();
    const { address, requests } = await startCalendar(entry('a', 1));
    expect((await follow(guarded, address)).error).toContain('OUTBOUND_ALLOW');
    expect(requests).toEqual([]);
  });

  it('that stalls holds up neither another source nor the end of the service', async () => {
    const stalling = await startCalendar();
    stalling.answer = (_request, response) => response.write('BEGIN:VCALENDAR');
    await admin.post('/api/sources', { url: stalling.address });
    await followed(entry('a', 1));
    expect([stalling.requests.length, await statuses()]).toEqual([1, 's']);
    await api.stop();
    stalling.publish(entry('b', 2));
    const again = await site.start();
    await eventually(async () => (await again.read('/api/events')).length === 2);
  });

  it('is made once in a period by two instances, and not before Retry-After', async () => {
    const instances = [api, await site.start()];
    const calendar = await startCalendar(entry('a', 1));
    await follow(admin, calendar.address);
    const fetchesAfter = async (minutes: number, isDue: boolean) => {
      const { checkedAt } = await admin.read('/api/sources/1');
      skipAhead(minutes * MINUTE);
      for (const { app } of instances) await app.get(SourceScheduler).refreshDue();
      if (isDue) await eventually(async () => (await admin.read('/api/sources/1')).checkedAt !== checkedAt);
      await sleep(150);
      return calendar.requests.length;
    };
    expect(await fetchesAfter(59, false)).toBe(1);
    calendar.answer = (_request, response) => response.writeHead(429, { 'retry-after': 7200 }).end();
    expect([
      await fetchesAfter(2, true),
      await fetchesAfter(61, false),
      await fetchesAfter(60, true),
    ]).toEqual([2, 2, 3]);
  });
});
