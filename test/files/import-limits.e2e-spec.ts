import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { UploadInterceptor } from '../../src/imports/uploading/upload.interceptor';
import { ReadingProcess } from '../../src/imports/worker/reading-process';
import { serviceLimits } from '../../src/imports/worker/reading-limits';
import { onCleanup } from '../support/cleanup';
import { EVENT } from '../support/client';
import { type Service, startService } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';
import { eventually } from '../support/waiting';
import { calendarOf, ENDLESS } from './calendars';

/** Sends the headers of a large upload, and none of its body. */
function beginUpload({ url }: Service, length = 10_000_000, more = {}) {
  const headers = { 'content-type': 'text/calendar', 'content-length': length, ...more };
  const upload = request(`${url}/api/imports`, { method: 'POST', headers, agent: false }).on(
    'error',
    () => undefined,
  );
  upload.flushHeaders();
  onCleanup(() => upload.destroy());
  return upload;
}

it('refuses a large upload with no token before it has sent its body', async () => {
  const [response] = await once(beginUpload(await startService({ AUTH_SECRET })), 'response');
  expect([response.statusCode, await text(response)]).toEqual([401, expect.stringContaining('send a token')]);
});

it('lets a client that sends its whole body before it listens have its refusal', async () => {
  const { hostname, port } = new URL((await startService({ AUTH_SECRET })).url);
  const body = Buffer.alloc(15_000_000, 'a');
  const socket = connect(Number(port), hostname.replace(/[[\]]/g, ''));
  socket.write(
    `POST /api/imports HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\ncontent-length: ${body.length}\r\n\r\n`,
  );
  await promisify(socket.write.bind(socket))(body);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 401/);
});

it('lists every one of many rows that fail', async () => {
  const { body } = await (
    await startService()
  ).import(`title,date\nGo,2031-03-04\n${'Go,soon\n'.repeat(4500)}`, 'text/csv');
  expect([body.created, body.failed.length, body.failed.at(-1).source]).toEqual([1, 4500, 'body:4502']);
});

it('ends the reading of a client that hangs up, and frees its place', async () => {
  const api = await startService();
  const reading = jest.spyOn(ReadingProcess.prototype, 'read');
  for (let round = 0; round < 4; round++) {
    const upload = beginUpload(api, ENDLESS.length).end(ENDLESS);
    const { value } = await eventually(() => reading.mock.results[round]);
    upload.destroy();
    await expect(value).rejects.toThrow('hung up');
    expect((reading.mock.contexts[round] as ReadingProcess).isAlive).toBe(false);
  }
  expect((await api.import([EVENT], 'application/json')).body.created).toBe(1);
});

it('keeps a place for others while one person has several slow uploads', async () => {
  const arrivals = jest.spyOn(UploadInterceptor.prototype, 'intercept');
  const api = await startService({ AUTH_SECRET, WHO_MAY_CREATE: 'anyone' });
  const authorization = `Bearer ${await tokenFor('ann')}`;
  const uploads = [1, 2, 3].map(() => beginUpload(api, 100_000, { authorization }));
  await eventually(() => arrivals.mock.calls[2]);
  const ben = await signIn(api, 'ben');
  expect((await ben.import([EVENT], 'application/json')).body.created).toBe(1);

  const file = calendarOf(['UID:1', 'SUMMARY:Go', 'DTSTART:20310304']).padEnd(100_000, '\n');
  const answers = await Promise.all(uploads.map((upload) => once(upload.end(file), 'response')));
  expect(answers.map(([{ statusCode }]) => statusCode)).toEqual([200, 200, 200]);
});

const OPTIONS = { now: Date.now(), fields: { writable: [], readOnly: [] } };

it('names the limit of time', async () => {
  const reader = new ReadingProcess({ ...serviceLimits(0), seconds: 0.3 });
  const reading = reader.read({ files: [{ name: 'body', bytes: Buffer.from(ENDLESS) }], options: OPTIONS });
  await expect(reading).rejects.toThrow('takes over 0.3 seconds to read, the limit of time');
  expect(reader.isAlive).toBe(false);
});

it('names the limit of memory', async () => {
  const reader = new ReadingProcess({ ...serviceLimits(0), seconds: 50, heapMebibytes: 48 });
  const bytes = Buffer.from(`title,date\n${'Go,2031-03-04\n'.repeat(190_000)}`);
  await expect(reader.read({ files: [{ name: 'body', bytes }], options: OPTIONS })).rejects.toThrow(
    'over 48 MiB to read, the limit of memory',
  );
});

it('takes a busy calendar whose series repeat long texts, up to a limit that it names', async () => {
  const api = await startService();
  const wordy = (_, uid) => [
    `UID:${uid}`,
    'SUMMARY:Go',
    'DTSTART:20200101',
    'RRULE:FREQ=DAILY',
    `DESCRIPTION:${'a'.repeat(19_000)}`,
  ];
  const send = (length, query = '') =>
    api.import(calendarOf(...Array.from({ length }, wordy)), 'text/calendar', query);
  expect(await send(11)).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('over 192 MiB of events') },
  });
  expect((await send(4, '?dryRun=true')).body).toMatchObject({ created: 4000, failed: [] });
  expect(await api.read('/api/events')).toEqual([]);
});

it('reads what used to hold the service up', async () => {
  const api = await startService();
  const block = [
    'BEGIN:STANDARD',
    'DTSTART:19700101T000000',
    'TZOFFSETFROM:+0100',
    'TZOFFSETTO:+0100',
    'RRULE:FREQ=HOURLY',
    'END:STANDARD',
  ];
  const zone = ['BEGIN:VTIMEZONE', 'TZID:Own', ...Array(24).fill(block).flat(), 'END:VTIMEZONE'];
  const answers = [
    await api.import(calendarOf(zone, ['SUMMARY:Go', 'DTSTART;TZID=Own:20310304T180000']), 'text/calendar'),
    await api.import(`title,date,tags\nGo,2031-01-01,[${' '.repeat(400_000)}x`, 'text/csv'),
  ];
  expect(answers.map(({ body }) => body)).toMatchObject([
    { created: 1, warnings: [expect.stringContaining('time zone')] },
    { created: 1, warnings: [expect.stringContaining('tag')] },
  ]);
});

it.each(['Go', '12" of Go'])(
  'counts 400,000 empty lines in a sheet with %s, within the limit of time',
  async (title) => {
    const api = await startService();
    const { body } = await api.import(
      `\ntitle,date\n${title},2031-01-01${'\r'.repeat(400_000)}Rust,soon`,
      'text/csv',
    );
    expect(body).toMatchObject({ created: 1, failed: [{ source: 'body:400003' }] });
  },
);

it.each([
  ['JSON Lines', (deep) => `{"title":"Go","date":"2031-01-01"}\n{"title":"Rust","date":${deep}}`],
  ['an array', (deep) => `[{"title":"Go","date":"2031-01-01"},\n{"title":"Rust","date":${deep}}]`],
])('names the line of %s that is nested 20,000 deep', async (_kind, fileWith) => {
  const api = await startService();
  const deep = '['.repeat(20_000) + ']'.repeat(20_000);
  expect(await api.import(fileWith(deep), 'application/json')).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('is nested over 32 deep at line 2') },
  });
});

it('calls JSON invalid whose wrong brackets hide how deep it is', async () => {
  const api = await startService();
  const { body } = await api.import(`[{"a":${'{"b":x],"a":'.repeat(20_000)}1}]`, 'application/json');
  expect(body.message).toContain('is not valid JSON at or after line 1');
});
