import { DataSource } from 'typeorm';
import { countStatuses, EVENT, idsOf, times, titlesOf } from '../support/client';
import { failOnTitle } from '../support/databases';
import { Site } from '../support/site';
import { eventually, sleep } from '../support/waiting';

const DOOMED = 'This write is rolled back';

it('keeps each acknowledged write through SIGKILL, and never shows one that failed in its transaction', async () => {
  const site = await Site.create({ LOG_LEVEL: 'silent' });
  const api = await site.spawn();
  await site.sql(...failOnTitle(site.databaseUrl, DOOMED));

  let isWriting = true;
  const seen = new Set();
  const reading = times(4, async () => {
    while (isWriting) {
      for (const title of titlesOf(await api.read('/api/events'))) seen.add(title);
      for (const { name } of await api.read('/api/tags')) seen.add(name);
    }
  });
  const responses = await times(200, (index) => {
    const title = index % 5 === 0 ? DOOMED : `Write number ${index}`;
    // With a key, a write is a unit of its own. Without, it shares a statement with its neighbours.
    return api.post(
      '/api/events',
      { ...EVENT, title, tags: [title] },
      index % 2 ? { 'idempotency-key': `${index}` } : {},
    );
  });
  isWriting = false;
  await reading;
  await api.command.kill('SIGKILL');

  expect(countStatuses(responses)).toEqual({ 201: 160, 500: 40 });
  const acknowledged = responses.filter(({ status }) => status === 201).map(({ body }) => body);
  const restarted = await site.start();
  expect(await restarted.read('/api/events')).toEqual(acknowledged.sort((a, b) => a.id - b.id));
  expect(idsOf(await restarted.read('/api/tags'))).toHaveLength(160);
  expect(seen.size).toBeGreaterThan(0);
  expect(seen).not.toContain(DOOMED);
});

it('lets another instance write to a SQLite file between a crowd of slow transactions', async () => {
  const site = await Site.create({}, 'sqlite');
  const [busy, other] = [await site.start(), await site.start()];
  let finished = 0;
  const crowd = Promise.all(
    Array.from({ length: 60 }, () =>
      busy.app.get(DataSource).transaction(() => sleep(50).then(() => finished++)),
    ),
  );
  await eventually(() => finished > 1);
  await other.createEvent();
  expect(finished).toBeLessThan(60);
  await crowd;
});
