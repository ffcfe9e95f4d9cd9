import { once } from 'node:events';
import { ServerResponse } from 'node:http';
import { DataSource } from 'typeorm';
import { ChangeLog } from '../../src/changes/change-log';
import { ChangeRecorder } from '../../src/changes/change-recorder';
import { ChangeStreams, MAX_LISTENERS } from '../../src/changes/change-streams';
import { cursorOf } from '../../src/changes/dto/changes.dto';
import { LogWatcher } from '../../src/changes/log-watcher';
import { type Client, times } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';
import { eventually } from '../support/waiting';
import { connectStream, follow, openStream } from './following';

const STREAM = { accept: 'text/event-stream' };

let site: Site;
let api: Service;
let owner: Client;
beforeEach(async () => {
  site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0', TRUST_PROXY: 'loopback' });
  api = await site.start();
  owner = await signIn(api, 'owner');
});

/** Many changes at once, as an import makes them. */
function record(count: number) {
  const changes = Array.from({ length: count }, (_, index) => ({
    type: 'event.updated' as const,
    eventId: index + 1,
  }));
  return api.app.get(DataSource).transaction((tx) => api.app.get(ChangeRecorder).record(tx, changes));
}

it('sends each change of any instance as a plain message, with no people even for an admin', async () => {
  const log = await follow(api);
  const stream = await openStream(await site.start(), '', {
    authorization: `Bearer ${await tokenFor('admin', { admin: true })}`,
    'accept-encoding': 'gzip',
  });
  expect(stream.response.headers).toMatchObject({
    'content-type': 'text/event-stream',
    'cache-control': 'no-store',
  });
  await owner.createEvent();
  await eventually(() => stream.messages().length > 0);
  const [change] = await log.next();
  expect(stream.messages()).toEqual([{ id: log.cursor, ...change }]);
  expect(stream.text).not.toMatch(/^event:/m);
});

it('resumes after Last-Event-ID, which beats after, and goes on live without a gap', async () => {
  const { cursor } = await follow(api);
  await record(1200);
  const first = await openStream(api, `?after=${cursor}`);
  await eventually(() => first.messages().length === 1200);
  const [resumed] = await Promise.all([
    openStream(api, `?after=${cursor}`, { 'last-event-id': first.messages()[99].id }),
    times(10, () => owner.createEvent()),
  ]);
  await eventually(() => first.messages().length === 1210 && resumed.messages().length >= 1110);
  expect(resumed.messages()).toEqual(first.messages().slice(100));
});

it('resumes listeners that are up to date, or nearly, while others catch up from an old cursor', async () => {
  const log = await follow(api);
  const old = log.cursor;
  await record(600);
  await log.next();
  const recent = log.cursor;
  await record(3);
  await log.next();
  // Reads of the old changes stand still until the test lets them go.
  const changeLog = api.app.get(ChangeLog);
  const read = changeLog.after.bind(changeLog);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const reads = jest.spyOn(changeLog, 'after').mockImplementation(async (position, limit) => {
    if (position.number === 0) await held;
    return read(position, limit);
  });
  const replaying = times(20, () => openStream(api, `?after=${old}`));
  await eventually(() => reads.mock.calls.length > 0);

  const [current, close] = [
    await openStream(api, `?after=${log.cursor}`),
    await openStream(api, `?after=${recent}`),
  ];
  await owner.createEvent();
  await eventually(() => current.messages().length === 1 && close.messages().length === 4);
  release();
  const replays = await replaying;
  await eventually(() => replays.every((stream) => stream.messages().length === 604));
  expect(replays[19].messages()).toEqual(replays[0].messages());
});

it('answers a bad or lost Last-Event-ID before any stream', async () => {
  const statusFor = async (id: string) =>
    (await api.get('/api/changes', { ...STREAM, 'last-event-id': id })).status;
  expect([await statusFor('nonsense'), await statusFor(cursorOf({ number: 7, at: 1 }))]).toEqual([400, 410]);
});

it('sends a comment every 15 seconds', async () => {
  const intervals = jest.spyOn(globalThis, 'setInterval').mock.calls;
  const stream = await openStream(api);
  intervals.find(([, ms]) => ms === 15_000)?.[0]();
  await eventually(() => stream.text.endsWith('\n:\n\n'), 5000);
  expect(stream.messages()).toEqual([]);
});

it('asks the database no more for 200 listeners than for one', async () => {
  const watcher = api.app.get(LogWatcher);
  const streams = await times(200, () => openStream(api));
  // Its own polls are ended, so that one can be counted.
  await watcher.onModuleDestroy();
  await record(1);
  const queries = jest.spyOn(api.app.get(DataSource).logger, 'logQuery').mock.calls;
  await watcher['run']();
  await eventually(() => streams.every((stream) => stream.messages().length === 1));
  expect(queries.filter(([text]) => /FROM changes/.test(text))).toHaveLength(2);
});

it('drops a client that does not read, and goes on for the others', async () => {
  const writes = jest.spyOn(ServerResponse.prototype, 'writeHead').mock.contexts;
  await connectStream(api);
  const [stalled] = writes;
  // As if the system's buffers were full, which would take megabytes.
  stalled.socket?.cork();
  const reader = await openStream(api);
  await record(14_000);
  await eventually(() => stalled.destroyed && reader.messages().length === 14_000);
  expect(reader.response.destroyed).toBe(false);
});

it(`answers 503 past ${MAX_LISTENERS} listeners`, async () => {
  const size = jest.fn(() => MAX_LISTENERS - 1);
  Object.defineProperty(api.app.get(ChangeStreams)['listeners'], 'size', { get: size });
  expect((await connectStream(api)).statusCode).toBe(200);
  size.mockReturnValue(5000);
  expect(await api.get('/api/changes', STREAM)).toMatchObject({
    status: 503,
    headers: { 'retry-after': '2' },
  });
});

it('makes room for a newcomer at the cost of the client that holds the most streams', async () => {
  const from = (address: string) => connectStream(api, '', { 'x-forwarded-for': address });
  const modest = await from('192.0.2.1');
  const greedy = [await from('2001:db8::1'), await from('2001:db8::2'), await from('2001:db8::3')];
  for (const stream of [modest, ...greedy]) stream.resume();
  Object.defineProperty(api.app.get(ChangeStreams)['listeners'], 'size', { get: () => MAX_LISTENERS });
  expect((await from('2001:db8::4')).statusCode).toBe(503);
  expect((await from('192.0.2.2')).statusCode).toBe(200);
  await eventually(() => greedy[0].destroyed);
  expect([modest, ...greedy].map(({ destroyed }) => destroyed)).toEqual([false, true, false, false]);
});

it('closes its streams on SIGTERM, without waiting for them', async () => {
  const spawned = await site.spawn();
  const { response } = await openStream(spawned);
  const closed = once(response.socket, 'close');
  expect(await spawned.command.kill('SIGTERM')).toMatchObject({ status: 0, stderr: '' });
  await closed;
});
