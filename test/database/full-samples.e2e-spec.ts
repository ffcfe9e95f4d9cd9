// The samples of format 2 have rows in every table. make-samples.ts shows what the release was asked to do.
import { Webhook } from 'standardwebhooks';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { restore } from '../../src/database/backup/restore';
import { startMailServer } from '../mail/mail-server';
import { startCalendar } from '../sources/following';
import { titlesOf } from '../support/client';
import { Site } from '../support/site';
import { eventually, skipAhead } from '../support/waiting';
import { startReceiver } from '../webhooks/receiver';
import { kindOf, loadDump, readSample } from './load-dump';
import { SAMPLE_SETTINGS, sampleToken } from './sample-settings';

const RELEASE = 'format-2';

async function upgrade(site: Site) {
  await loadDump(site, RELEASE);
  return kindOf(site);
}

const restoreFrom = (kind: string) => async (site: Site) => {
  const file = site.write('backup.sqlite', readSample(`backup-samples/${RELEASE}-${kind}.sqlite`));
  expect(await restore(file, parseDatabaseUrl(site.databaseUrl))).toEqual([]);
  return kind;
};

/** Starts today's service five minutes after the sample was made, with servers in place of those that it knew. */
async function resume(load: (site: Site) => Promise<string>) {
  const site = await Site.create(SAMPLE_SETTINGS);
  const text = readSample(`upgrade-samples/${RELEASE}-${await load(site)}.json`).toString();
  const { madeAt, webhook, source } = JSON.parse(text);
  skipAhead(madeAt + 5 * 60_000 - Date.now());

  const [mail, receiver] = [await startMailServer(), await startReceiver()];
  const calendar = await startCalendar(...source.calendar);
  await site.sql(
    `UPDATE webhooks SET url = '${receiver.url}'`,
    `UPDATE sources SET url = '${calendar.address}'`,
  );
  const sample = JSON.parse(
    text.replaceAll(source.origin, calendar.url).replaceAll(webhook.origin, receiver.origin),
  );
  const api = await site.start(mail.env);
  const as = async (user: string) => api.as(await sampleToken(user));
  return { sample, api, as, mail, receiver };
}

it.each([
  ['a database that is upgraded in place', upgrade],
  ['a backup of SQLite', restoreFrom('sqlite')],
  ['a backup of PostgreSQL', restoreFrom('postgres')],
  ['a backup of MariaDB', restoreFrom('mysql')],
])('goes on where the release stopped, from %s', async (_name, load) => {
  const { sample, api, as, mail, receiver } = await resume(load);
  const [admin, owner, ada, sam] = await Promise.all(['admin', 'owner', 'ada', 'sam'].map(as));

  // One event was imported after the answers were taken. A client that kept its cursor learns of it.
  const { cursor } = sample.answers.find(({ path }) => path === '/api/changes').body;
  const later = await eventually(async () => (await api.read(`/api/changes?after=${cursor}`)).changes[0]);
  const events = await api.read('/api/events');
  expect(later).toMatchObject({ type: 'event.created', eventId: events.at(-1).id });

  // All else reads as it did from the release.
  for (const { user, path, body } of sample.answers.filter(({ path }) => path !== '/api/changes')) {
    const answer = path === '/api/events' ? events.slice(0, -1) : await (await as(user)).read(path);
    expect({ path, body: answer }).toMatchObject({ path, body });
  }

  // The post and the mail that were waiting are sent.
  const [post] = await receiver.got(1);
  expect(post.id).toBe(sample.webhook.id);
  expect(new Webhook(sample.webhook.secret).verify(post.raw, post.headers)).toMatchObject(
    sample.webhook.waiting,
  );
  await eventually(() => mail.to('ada').length === 2 && mail.to('sam').length === 2);
  expect(mail.to('ada').map(({ text }) => text)).toEqual(
    expect.arrayContaining([expect.stringContaining('Room 2'), expect.stringContaining('And a charger.')]),
  );
  expect(mail.to('kim')).toEqual([]);

  // What people were given still works: a code, a feed's address, a link in a mail, and an Idempotency-Key.
  const code = { email: 'newcomer@example.com', code: sample.signInCode, name: 'Newcomer' };
  expect((await api.post('/api/tokens', code)).status).toBe(201);
  expect((await api.read(sample.feedPath)).match(/^SUMMARY:.*/gm)).toHaveLength(2);
  const oneClick = { 'content-type': 'application/x-www-form-urlencoded' };
  await api.post(sample.unsubscribePath, 'List-Unsubscribe=One-Click', oneClick);
  expect(await ada.read('/api/me')).toMatchObject({ mail: false });
  // Not through the client, which would miss today's fields in the stored response.
  const replay = await fetch(`${api.url}/api/events`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${await sampleToken('owner')}`,
      'content-type': 'application/json',
      'idempotency-key': 'before-the-upgrade',
    },
    body: JSON.stringify(sample.idempotent.request),
  });
  expect(await replay.json()).toMatchObject(sample.idempotent.response);

  // Files and the series know their events: none is doubled, and the deleted date stays away.
  expect((await owner.import(sample.imported, 'text/calendar')).body).toMatchObject({
    created: 0,
    unchanged: 1,
  });
  expect((await admin.post('/api/sources/1/refresh')).body).toMatchObject({ error: null });
  expect((await owner.patch('/api/series/1', { title: 'Reading group' })).status).toBe(200);
  expect(titlesOf(await api.read('/api/series/1/events'))).toEqual([
    'Reading group',
    'Study group: exam',
    'Reading group',
  ]);
  expect(await api.read('/api/events')).toHaveLength(events.length);

  // The waiting list and the ids go on.
  await ada.delete('/api/events/1/members');
  expect(await sam.read('/api/events/1/members/me')).toMatchObject({ status: 'going' });
  expect((await owner.createEvent()).id).toBe(events.at(-1).id + 1);
});
