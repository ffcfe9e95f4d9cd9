import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { MAX_WAITING_WRITES } from '../../src/database/transactions/app-data-source';
import { countStatuses, EVENT, times } from '../support/client';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';
import { holdWriteLock } from './sqlite-lock';
import { expectUnavailable } from './unavailable';

let site: Site;
beforeEach(async () => (site = await Site.create({}, 'sqlite')));

it('refuses writes on a full disk, goes on reading, and recovers when there is room', async () => {
  const api = await site.spawn();
  // Past this size the kernel refuses every write of the process. Unlike a mount, it needs no privilege.
  const limitFiles = (bytes) =>
    execFileSync('prlimit', [`--pid=${api.command.child.pid}`, `--fsize=${bytes}:`]);
  limitFiles(600_000);
  const responses: { status: number; body: { id: number } }[] = [];
  await eventually(async () => {
    responses.push(
      ...(await times(10, (index) =>
        api.post('/api/events', EVENT, index % 2 ? { 'idempotency-key': `${responses.length + index}` } : {}),
      )),
    );
    return responses.slice(-10).every(({ status }) => status !== 201);
  });
  // One event alone may still fit where ten did not.
  await eventually(async () => {
    responses.push(await api.post('/api/events', EVENT));
    return responses.at(-1)?.status !== 201;
  });
  await expectUnavailable(api.post('/api/events', EVENT), /out of space/);
  expect(Object.keys(countStatuses(responses))).toEqual(['201', '503']);
  const acknowledged = responses
    .filter(({ status }) => status === 201)
    .map(({ body }) => body)
    .sort((a, b) => a.id - b.id);
  expect(await api.read('/api/events')).toEqual(acknowledged);

  limitFiles('unlimited');
  acknowledged.push(await api.createEvent());
  await api.command.kill('SIGKILL');
  expect(await (await site.spawn()).read('/api/events')).toEqual(acknowledged);
  expect(await site.sql('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
});

it('refuses writes while another process holds the lock, goes on reading, and recovers', async () => {
  const api = await site.spawn();
  const event = await api.createEvent();
  const release = await holdWriteLock(site);
  const writes = [
    api.post('/api/events', EVENT),
    api.patch(event.links.self, { capacity: 1 }),
    api.delete(event.links.self),
  ];
  const refusals = Promise.all(writes.map((write) => expectUnavailable(write, /locked/)));
  expect(await Promise.race([api.read('/api/events'), refusals])).toEqual([event]);
  await refusals;

  await release();
  expect(await api.read('/api/events')).toEqual([event]);
  expect((await api.createEvent()).id).toBe(2);
});

it('bounds its queue of writes, refuses the rest, and stores those that it took', async () => {
  const api = await site.spawn();
  const release = await holdWriteLock(site);
  let refused = 0;
  const responses = times(MAX_WAITING_WRITES + 200, async () => {
    const response = await api.post('/api/events', EVENT);
    if (response.body.message?.includes('too many writes')) refused++;
    return response;
  });
  await eventually(() => refused === 200);
  await release();
  expect(countStatuses(await responses)).toEqual({ 201: MAX_WAITING_WRITES, 503: 200 });
  expect(await api.read('/api/events')).toHaveLength(MAX_WAITING_WRITES);
});

it.each([
  ['a text', () => site.write('events.sqlite', 'title,date\n'.repeat(100)), 'is not a SQLite database'],
  ['one byte', () => site.write('events.sqlite', '\n'), 'is not a SQLite database'],
  [
    'another program’s database',
    () => (site.write('events.sqlite', ''), site.sql('CREATE TABLE notes (text)')),
    "another program's tables",
  ],
  [
    'a newer release’s database',
    async () => {
      await (await site.spawn()).command.kill('SIGTERM');
      await site.sql(
        "INSERT INTO coding_events_migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')",
      );
    },
    'written by a newer release',
  ],
])('refuses %s in one line, and leaves it untouched', async (_what, prepare, reason) => {
  await prepare();
  const files = () => readdirSync(site.folder).map((name) => [name, readFileSync(site.path(name), 'base64')]);
  const before = files();
  expect(await site.run([])).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(`^error: .*${reason}.*left untouched.*\\n$`),
  });
  expect(files()).toEqual(before);
});
