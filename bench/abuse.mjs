// Input that is meant to hurt, while another client reads and writes: that client's slowest answer, and the peak memory.
// `node bench/abuse.mjs [part of a name] [main.js of another build]`
import { randomBytes } from 'node:crypto';
import { send, startBystander } from './support/bystander.mjs';
import { newSqliteUrl } from './support/databases.mjs';
import { eventOf, eventsOf } from './support/events.mjs';
import { post, printTable, whole } from './support/measure.mjs';
import { launch, MACHINE, MAIN, startService } from './support/processes.mjs';
import { watchMemory } from './support/tree-memory.mjs';

const [only = '', main = MAIN] = process.argv.slice(2);
const TARGET = { ms: 500, megabytes: 600 };

const env = { AUTH_SECRET: randomBytes(32).toString('hex'), RATE_LIMIT: '0', LOG_LEVEL: 'warn' };
const { output } = await launch([main, 'token', 'sam'], { env }).ended;
const authorization = `Bearer ${output.trim()}`;

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const vevent = (...lines) => ['BEGIN:VEVENT', 'SUMMARY:A harmless looking event', ...lines, 'END:VEVENT'];
const signed = (call) => ({ ...call, headers: { ...call.headers, authorization } });
const upload = (type, text) => ({
  method: 'POST',
  path: '/api/imports',
  headers: { 'content-type': type },
  body: Buffer.from(text),
});
const calendar = (...parts) =>
  signed(upload('text/calendar', ['BEGIN:VCALENDAR', ...parts.flat(2), 'END:VCALENDAR'].join('\r\n')));
const sheet = (header, rows) => upload('text/csv', [header, ...rows].join('\n'));
const basic = (hours) => new Date(Date.UTC(2020, 0, 1, hours)).toISOString().replace(/[-:]|\.000/g, '');
const largeSheet = () =>
  sheet(
    'title,date,description',
    many(100_000, (index) => `Imported event ${index},2031-03-04,${'words '.repeat(24)}`),
  );

const HOURLY = [
  'BEGIN:STANDARD',
  'DTSTART:19700101T000000',
  'TZOFFSETFROM:+0100',
  'TZOFFSETTO:+0100',
  'RRULE:FREQ=HOURLY',
  'END:STANDARD',
];
// Each is in every event, or nearly, so that no search ends early.
const WORDS = many(45, (index) =>
  'contributions beginners'.replace(' ', '').slice(index % 10, (index % 10) + 1 + Math.floor(index / 10)),
);

/** For each input, the requests that are sent at once, and those that are sent before. */
const INPUTS = {
  'A VTIMEZONE of 24 hourly blocks': () => [
    [
      calendar(
        'BEGIN:VTIMEZONE',
        'TZID:Own',
        many(24, () => HOURLY),
        'END:VTIMEZONE',
        vevent('DTSTART;TZID=Own:20310304T180000'),
      ),
    ],
  ],
  '300 rules for 31 April': () => [
    [
      calendar(
        vevent(
          'DTSTART:20000101T100000Z',
          ...many(300, (index) => `RRULE:FREQ=DAILY;BYMONTH=4;BYMONTHDAY=31;COUNT=${index + 2}`),
        ),
      ),
    ],
  ],
  '3,000 series that never match': () => [
    [
      calendar(
        many(3000, () =>
          vevent('DTSTART:20000101T100000Z', 'RRULE:FREQ=SECONDLY;BYMONTH=4;BYMONTHDAY=31;COUNT=5'),
        ),
      ),
    ],
  ],
  '4,000 series of one UID, with 4,000 overrides': () => [
    [
      calendar(
        many(4000, (index) => vevent('UID:one', `DTSTART:${basic(index)}`, 'RRULE:FREQ=DAILY;COUNT=2')),
        many(4000, (index) =>
          vevent('UID:one', `RECURRENCE-ID:${basic(index)}`, `DTSTART:${basic(index + 1)}`),
        ),
      ),
    ],
  ],
  'A tags cell of 400,000 spaces': () => [
    [signed(sheet('title,date,tags', [`A harmless looking event,2031-03-04,[${' '.repeat(400_000)}x`]))],
  ],
  'A key of eyJ 100,000 times': () => [[signed(post('/api/events', { ['eyJ'.repeat(100_000)]: 1 }))]],
  '16 uploads of 18 MB': () => [Array(16).fill(signed(largeSheet()))],
  '50 uploads of 18 MB with no token': () => [Array(50).fill(largeSheet())],
  '200,000 rows that fail': () => [
    [
      signed(
        sheet(
          'title,date',
          many(200_000, (index) => `Imported event ${index},soon`),
        ),
      ),
    ],
  ],
  '5,000 rows of 20 new tags': () => [
    [
      signed(
        sheet(
          'title,date,tags',
          many(
            5000,
            (row) => `Imported event ${row},2031-03-04,${many(20, (tag) => `t${row}-${tag}`).join(';')}`,
          ),
        ),
      ),
    ],
  ],
  '200,000 events again, under new UIDs': () => {
    const named = (prefix) =>
      signed(
        sheet(
          'uid,title,date',
          many(
            200_000,
            (index) => `${prefix}${index},Event ${index % 2 ? index : 'and its twins'},2031-03-04T18:00Z`,
          ),
        ),
      );
    return [[named('new')], [named('old')]];
  },
  '12 searches of 46 words over 30,000 events': () => [
    many(12, (index) => ({
      path: `/api/events?count=true&limit=10&q=${[...WORDS, `absent${index}`].join('+')}`,
    })),
    [signed(upload('application/json', JSON.stringify(eventsOf(30_000))))],
  ],
};

async function measure(name, [calls, preparation = []]) {
  const service = await startService(newSqliteUrl(), { main, env });
  const create = signed(post('/api/events', eventOf(0, 10)));
  for (const call of [create, ...preparation])
    if (!((await send(service.url, call)) < 300))
      throw new Error(`failed run: ${name} could not be prepared`);
  const stopBystander = await startBystander(service.url, [
    { path: '/api/events/1' },
    { path: '/health' },
    create,
  ]);
  const start = performance.now();
  const sending = Promise.all(calls.map((call) => send(service.url, call)));
  const memory = watchMemory(service.pid, sending);
  const statuses = await sending;
  const seconds = (performance.now() - start) / 1000;
  const [slowest, { own, all }] = [await stopBystander(), await memory];
  await service.stop();
  const isMet =
    slowest <= TARGET.ms &&
    all <= TARGET.megabytes &&
    statuses.every((status) => status < 500 || status === 503);
  if (!isMet) process.exitCode = 1;
  return {
    Input: name,
    Answers: [...new Set(statuses)]
      .sort()
      .map((status) => `${statuses.filter((one) => one === status).length} × ${status}`)
      .join(', '),
    Takes: `${seconds.toFixed(1)} s`,
    'Slowest other answer': slowest < Infinity ? `${whole(slowest)} ms` : 'failed',
    'Peak memory': `${whole(own)} MB`,
    'With its readers': `${whole(all)} MB`,
    Targets: isMet ? 'met' : 'missed',
  };
}

console.log(MACHINE);
const rows = [];
for (const [name, make] of Object.entries(INPUTS)) {
  if (!name.includes(only)) continue;
  rows.push(await measure(name, make()));
  console.error(Object.values(rows.at(-1)).join(' | '));
}
printTable(`Targets: ${TARGET.ms} ms and ${TARGET.megabytes} MB`, rows);
