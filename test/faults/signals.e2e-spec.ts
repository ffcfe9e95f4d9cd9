import fc from 'fast-check';
import { statSync } from 'node:fs';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { migrate } from '../../src/database/migrate';
import { MIGRATIONS } from '../../src/database/migrations';
import { countStatuses, EVENT, times } from '../support/client';
import { Load } from '../support/load';
import { Site } from '../support/site';
import { eventually, sleep } from '../support/waiting';
import { holdWriteLock } from './sqlite-lock';

let site: Site;
beforeEach(async () => (site = await Site.create({}, 'sqlite')));

const expectIntact = async () =>
  expect(await site.sql('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);

it('loses nothing to SIGKILL at twenty random moments under mixed load', async () => {
  const load = new Load();
  for (const delay of fc.sample(fc.noBias(fc.integer({ min: 50, max: 600 })), { seed: 9, numRuns: 20 })) {
    const api = await site.spawn();
    await Promise.all([load.run(api), sleep(delay).then(() => api.command.kill('SIGKILL'))]);
  }
  await load.expectNothingLost(await site.spawn());
  await expectIntact();
}, 400_000);

it('loses nothing to SIGKILL during a migration', async () => {
  const rows = 200_000;
  await migrate(parseDatabaseUrl(site.databaseUrl), MIGRATIONS.slice(0, 2));
  await site.sql(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${rows})
    INSERT INTO events (version, span, starts_at, ends_at, first_day, last_day, likeness, edits, uid, title, date, created_at, updated_at, search_text, description)
    SELECT 1, 0, 0, 0, 0, 0, i, 0, printf('00000000-0000-4000-8000-%012d', i), 'An older event', '1970-01-01',
      '2020-01-01T00:00:00.000Z', '2020-01-01T00:00:00.000Z', '', '' FROM n`);

  const migrating = site.launch([]);
  await eventually(
    () => (statSync(site.path('events.sqlite-wal'), { throwIfNoEntry: false })?.size ?? 0) > 5_000_000,
  );
  await migrating.kill('SIGKILL');
  expect(await site.sql('SELECT name FROM coding_events_migrations')).toHaveLength(2);

  const api = await site.spawn();
  expect((await api.get('/api/events?limit=1&count=true')).headers['x-total-count']).toBe(`${rows}`);
  await expectIntact();
});

it('answers, on SIGTERM under load, every write that it stores', async () => {
  const api = await site.spawn();
  let answered = 0;
  const clients = times(40, async () => {
    // An answer that says "Connection: close" is the last; the next attempt is refused before it is accepted.
    for (;;) {
      const outcome = await api.post('/api/events', EVENT).then(
        ({ status }) => status,
        ({ code }) => code,
      );
      if (outcome !== 201) return outcome;
      answered++;
    }
  });
  await eventually(() => answered > 200);
  expect(await api.command.kill('SIGTERM')).toMatchObject({ status: 0, stderr: '' });
  expect(new Set(await clients)).toEqual(new Set(['ECONNREFUSED']));
  expect(await site.sql('SELECT COUNT(*) AS total FROM events')).toEqual([{ total: answered }]);
});

it('answers, on SIGTERM, the writes that wait in its queue', async () => {
  const api = await site.spawn();
  const release = await holdWriteLock(site);
  const waiting = times(50, () => api.post('/api/events', EVENT));
  await sleep(500);
  const ended = api.command.kill('SIGTERM');
  await sleep(500);
  await release();
  expect(countStatuses(await waiting)).toEqual({ 201: 50 });
  expect((await ended).status).toBe(0);
});
