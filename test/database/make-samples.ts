// Has a release fill every table on each of the three databases, and stores what it wrote in the two sample folders.
// It is no test, and runs only when it is asked for: see "Samples of a release" in docs/checks.md.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { inDays } from '../files/calendars';
import { codeIn, startMailServer, unsubscribePathOf } from '../mail/mail-server';
import { entry, startCalendar } from '../sources/following';
import { SERVERS } from '../support/databases';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';
import { startReceiver } from '../webhooks/receiver';
import { SAMPLE_SETTINGS, sampleToken } from './sample-settings';

const { RELEASE_FOLDER = '', RELEASE_NAME = '' } = process.env;
const KINDS = { sqlite: 'sqlite', postgres: SERVERS.PostgreSQL, mysql: SERVERS.MariaDB };

const inDaysAt = (days: number, time: string) =>
  `${new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10)}T${time}`;

/** Not the usual client, which expects the responses of today's OpenAPI document. */
function callerAt(url: string, user: string) {
  return async (method: string, path: string, body?: unknown, more = {}) => {
    const type = body === undefined ? {} : { 'content-type': 'application/json' };
    const response = await fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${await sampleToken(user)}`, ...type, ...more } as never,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return text && JSON.parse(text);
  };
}

async function fill(site: Site) {
  const [mail, receiver] = [await startMailServer(), await startReceiver()];
  const calendar = [entry('followed-1', 40), entry('followed-2', 41, 'LOCATION:Café')];
  const source = await startCalendar(...calendar);
  Object.assign(site.env, mail.env);
  const { url, command } = await site.spawn();
  const [admin, owner, ada, sam, kim] = ['admin', 'owner', 'ada', 'sam', 'kim'].map((user) =>
    callerAt(url, user),
  );

  const webhook = await admin('POST', '/api/webhooks', { url: receiver.url, types: ['event.updated'] });
  await admin('PATCH', `/api/people/${(await owner('GET', '/api/me')).id}`, { standing: 'trusted' });

  const request = {
    title: 'Rust night 🦀',
    description: 'Two talks; "pizza", and\na second line',
    location: 'Room 1',
    url: 'https://example.org/rust',
    capacity: 1,
    tags: ['Rust', 'Café'],
    date: inDaysAt(30, '18:30'),
    endDate: inDaysAt(30, '21:00'),
    timeZone: 'Europe/Vienna',
    joinUntil: 'start',
  };
  const event = await owner('POST', '/api/events', request, { 'idempotency-key': 'before-the-upgrade' });
  const seated = await mail.next('ada', async () => {
    for (const member of [ada, sam, kim]) await member('POST', event.links.members);
    await owner('POST', `${event.links.self}/messages`, { subject: 'Welcome', text: 'See you there.' });
  });
  const organiser = await kim('PATCH', '/api/me', { mail: false });
  await owner('PATCH', `${event.links.members}/${organiser.id}`, { role: 'organiser' });
  const feed = await ada('POST', '/api/me/calendar');

  const plain = { title: 'Winter hack day', description: 'All day', date: inDaysAt(31, '').slice(0, 10) };
  await owner('POST', '/api/events', { ...plain, status: 'cancelled' });
  await owner('DELETE', (await owner('POST', '/api/events', plain)).links.self);

  const series = await owner('POST', '/api/series', {
    title: 'Study group',
    description: 'Every week',
    tags: ['Rust'],
    capacity: 8,
    date: inDaysAt(7, '19:00'),
    timeZone: 'America/Denver',
    repeat: 'FREQ=WEEKLY;COUNT=4',
  });
  const dates = await owner('GET', `/api/series/${series.id}/events`);
  await ada('POST', dates[0].links.members);
  await owner('PATCH', dates[1].links.self, { title: 'Study group: exam' });
  await owner('DELETE', dates[2].links.self);

  const imported = [
    'BEGIN:VCALENDAR',
    'X-WR-CALNAME:Town',
    'BEGIN:VEVENT',
    'UID:imported',
    'SUMMARY:Imported by hand',
  ]
    .concat(`DTSTART:${inDays(50)}`, 'END:VEVENT', 'END:VCALENDAR', '')
    .join('\r\n');
  await owner('POST', '/api/imports', imported, { 'content-type': 'text/calendar' });
  await admin('POST', '/api/sources', { url: source.address, tags: ['Followed'] });
  await eventually(async () => (await admin('GET', '/api/sources/1')).checkedAt);

  const signIn = await mail.next('newcomer', () =>
    admin('POST', '/api/sign-in', { email: 'newcomer@example.com' }),
  );

  // From here on nothing arrives, so a post and some mail are still waiting when the service stops.
  await eventually(async () => (await admin('GET', '/api/webhooks/1')).deliveredAt);
  await eventually(async () => (await site.sql('SELECT id FROM outbox WHERE done_at IS NULL')).length === 0);
  const [delivered, tried] = [receiver.posts.length, mail.tries.length];
  receiver.answer = () => 503;
  mail.answer = () => 451;
  await owner('PATCH', event.links.self, { location: 'Room 2' });
  await owner('POST', `${event.links.self}/messages`, { subject: 'Bring a laptop', text: 'And a charger.' });
  await eventually(() => mail.tries.length >= tried + 4);
  const waitingPost = (await receiver.got(delivered + 1))[delivered];

  const reads = {
    owner: [
      '/api/events',
      '/api/tags',
      '/api/series',
      '/api/series/1/events',
      event.links.members,
      '/api/changes',
    ],
    ada: ['/api/me', '/api/me/events'],
    kim: ['/api/me'],
    admin: ['/api/people', '/api/sources'],
  };
  const answers: unknown[] = [];
  for (const [user, paths] of Object.entries(reads))
    for (const path of paths) answers.push({ user, path, body: await callerAt(url, user)('GET', path) });
  await command.kill('SIGTERM');

  // On a server, what a command changes waits in `pending_changes` until a service runs.
  const late = site.write('late.json', JSON.stringify([{ ...plain, title: 'Imported while stopped' }]));
  expect(await site.run(['import', late])).toMatchObject({ status: 0 });

  return {
    madeAt: Date.now(),
    answers,
    idempotent: { request, response: event },
    webhook: {
      origin: receiver.origin,
      secret: webhook.secret,
      waiting: waitingPost.body,
      id: waitingPost.id,
    },
    source: { origin: source.url, calendar },
    imported,
    signInCode: codeIn(signIn),
    feedPath: new URL(feed.url).pathname,
    unsubscribePath: unsubscribePathOf(seated),
  };
}

function dump(kind: string, site: Site) {
  if (kind === 'sqlite') return readFileSync(site.path('events.sqlite'));
  if (kind === 'postgres') return execFileSync('pg_dump', ['--inserts', '--no-owner', site.databaseUrl]);
  const { hostname, port, username, password, pathname } = new URL(site.databaseUrl);
  const login = [`--host=${hostname}`, `--port=${port}`, `--user=${username}`, `--password=${password}`];
  return execFileSync('mariadb-dump', [...login, '--compact', pathname.slice(1)]);
}

it.each(Object.entries(KINDS))('makes the samples on %s', async (kind, server) => {
  if (!RELEASE_FOLDER || !RELEASE_NAME) throw new Error('set RELEASE_FOLDER and RELEASE_NAME');
  const site = await Site.create(SAMPLE_SETTINGS, server);
  site.main = resolve(RELEASE_FOLDER, 'dist/main.js');
  const facts = await fill(site);
  expect(await site.run(['backup', 'backup.sqlite'])).toMatchObject({ status: 0 });

  const save = (folder: string, type: string, content: string | Buffer) =>
    writeFileSync(join(__dirname, folder, `${RELEASE_NAME}-${kind}.${type}.gz`), gzipSync(content));
  save('upgrade-samples', 'json', JSON.stringify(facts));
  save('upgrade-samples', kind === 'sqlite' ? 'db' : 'sql', dump(kind, site));
  save('backup-samples', 'sqlite', readFileSync(site.path('backup.sqlite')));
});
