// Sends hostile input while another client reads and writes. Measures that client's slowest answer and the peak memory.
// `npm run bench:abuse -- [part of a name] [main.js of another build]`
import { randomBytes } from 'node:crypto';
import { signOwnToken } from '../dist/auth/own-tokens.js';
import { send, startBystander } from './support/bystander.mjs';
import { dawdle, listen } from './support/clients.mjs';
import { newSqliteUrl, runSql } from './support/databases.mjs';
import { day, eventOf, eventsOf } from './support/events.mjs';
import { post, printTable, whole } from './support/measure.mjs';
import { MACHINE, MAIN, startService } from './support/processes.mjs';
import { watchMemory } from './support/tree-memory.mjs';
import { WORKBOOK_PARTS, workbookBomb } from './support/workbook-bomb.mjs';

const [only = '', main = MAIN] = process.argv.slice(2);
/** The docs name these as limits. They are measured, but a miss does not fail the run. */
const KNOWN_LIMITS = ['Renaming a tag of 100,000 events'];
const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
/** The smallest size that a message of a stream can have. */
const MESSAGE_BYTES = 110;
const TARGET = { ms: 500, megabytes: 600 };

const env = { AUTH_SECRET: randomBytes(32).toString('hex'), RATE_LIMIT: '0', LOG_LEVEL: 'warn' };
const bearer = async (user, admin) =>
  `Bearer ${await signOwnToken(env.AUTH_SECRET, { user, admin, seconds: 86_400 })}`;
const [SAM, OTHER, ADMIN] = [await bearer('sam'), await bearer('other'), await bearer('admin', true)];

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const vevent = (...lines) => ['BEGIN:VEVENT', 'SUMMARY:A harmless looking event', ...lines, 'END:VEVENT'];
const signed = (call, authorization = SAM) => ({ ...call, headers: { ...call.headers, authorization } });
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

const patch = (path, body) => ({ ...post(path, body), method: 'PATCH' });
const remove = (path) => ({ method: 'DELETE', path });
const manyEvents = (count, tag = '') =>
  signed(
    sheet(
      'title,date,tags',
      many(count, (index) => `Imported event ${index},2031-03-04,${tag}`),
    ),
  );
const cursorNow = async (url) => (await (await fetch(`${url}/api/changes`)).json()).cursor;

/** 1,000 events of 20,000 characters that take three bytes each, and that hardly compress. */
const longEvents = () =>
  many(5, (part) => {
    const text = () =>
      String.fromCharCode(...many(20_000, () => 0x4e00 + Math.floor(Math.random() * 20_000)));
    const rows = many(200, (index) => `Long event ${part}-${index},2031-03-04,${text()}`);
    return signed(sheet('title,date,description', rows));
  });
const slowClients = (...paths) => [
  many(
    100,
    (index) => (url) =>
      dawdle(url + paths[index % paths.length].replace('1000', 1000 - index), {
        isReading: index % 3 === 0,
        headers: index % 5 === 0 ? { 'accept-encoding': 'gzip' } : {},
      }),
  ),
  longEvents(),
];
const dailySeries = () =>
  many(20, () =>
    signed(
      post('/api/series', {
        title: 'A daily series',
        description: 'words '.repeat(160),
        date: day(1),
        repeat: 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR,SA,SU',
      }),
    ),
  );

const HOURLY = [
  'BEGIN:STANDARD',
  'DTSTART:19700101T000000',
  'TZOFFSETFROM:+0100',
  'TZOFFSETTO:+0100',
  'RRULE:FREQ=HOURLY',
  'END:STANDARD',
];
// Each of these words is in nearly every event, so that no search ends early.
const WORDS = many(45, (index) =>
  'contributions beginners'.replace(' ', '').slice(index % 10, (index % 10) + 1 + Math.floor(index / 10)),
);

/**
 * Each input returns the calls to make at once, the set-up calls to make one by one beforehand, and any extra calls for
 * the bystander. A call is a request, or a function that takes the URLs of the service and the database and returns a
 * status.
 */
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
  // It takes two people to fill both places for large uploads.
  '16 uploads of 18 MB': () => {
    const call = largeSheet();
    return [many(16, (index) => signed(call, index % 2 ? SAM : ADMIN))];
  },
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
  '100 slow clients, on pages of 1,000 long events': () => slowClients('/api/events?limit=1000'),
  '100 slow clients, on feeds and sheets of them': () =>
    slowClients(
      '/api/events.ics',
      '/api/events.ics?limit=1000',
      '/api/events.csv',
      '/api/events.rss?limit=1000',
    ),
  '20 daily series get 20 new tags at once': () => [
    many(20, (index) =>
      signed(patch(`/api/series/${index + 1}`, { tags: many(20, (tag) => `t${index}-${tag}`) })),
    ),
    dailySeries(),
  ],
  '20 daily series get a new time at once': () => [
    many(20, (index) =>
      signed(patch(`/api/series/${index + 1}`, { date: `${day(1)}T18:00`, timeZone: 'Europe/Vienna' })),
    ),
    dailySeries(),
  ],
  'Renaming a tag of 100,000 events': () => [
    [signed(patch('/api/tags/2', { name: 'renamed' }), ADMIN)],
    [manyEvents(100_000, 'imported')],
  ],
  'Clearing out 100,000 events': () => [
    [signed(remove('/api/people/2/events'), ADMIN)],
    [manyEvents(100_000)],
  ],
  '50 erasures, with 250,000 changes in the log': async () => {
    const people = await Promise.all(many(50, (index) => bearer(`leaver-${index}`)));
    const fillLog = (_url, database) =>
      runSql(
        database,
        `INSERT INTO changes (type, event_id, at, actor_id, person_id)
          WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 250000)
          SELECT 'member.joined', 1, ${Date.now()}, 2 + i % 5000, 2 + i % 5000 FROM n`,
      ).then(() => 200);
    return [
      people.map((person) => signed(remove('/api/me'), person)),
      [...people.map((person) => signed(post('/api/events/1/members', {}), person)), fillLog],
    ];
  },
  'Workbooks of 500 KB with a part of 500 MB': () => [
    WORKBOOK_PARTS.map((part) => signed(upload(XLSX, workbookBomb(part)))),
  ],
  '1,000 listeners catch up on 5,000 changes': () => {
    let old;
    const takeCursor = async (url) => ((old = await cursorNow(url)), 200);
    const catchUp = (url) => listen(url, old, 5000 * MESSAGE_BYTES);
    return [Array(1000).fill(catchUp), [takeCursor, manyEvents(5000)], [{ resumesStream: true }]];
  },
};

async function measure(name, [calls, preparation = [], bystanding = []]) {
  const database = newSqliteUrl();
  const service = await startService(database, { main, env });
  const perform = (call) =>
    typeof call === 'function' ? call(service.url, database) : send(service.url, call);
  const create = signed(post('/api/events', eventOf(0, 10)), OTHER);
  // The first request for a feed loads the calendar library. That time must not count towards any input.
  const feed = { path: '/api/events.ics?limit=1' };
  for (const call of [create, feed, ...preparation])
    if (!((await perform(call)) < 300)) throw new Error(`failed run: ${name} could not be prepared`);
  const stopBystander = await startBystander(service, [
    { path: '/api/events/1' },
    { path: '/health' },
    feed,
    create,
    ...bystanding,
  ]);
  const [start, cpuBefore] = [performance.now(), service.cpuMs()];
  const sending = Promise.all(calls.map(perform));
  const memory = watchMemory(service.pid, sending);
  const statuses = await sending;
  const seconds = (performance.now() - start) / 1000;
  const [slowest, { own, all }] = [await stopBystander(), await memory];
  const cpuSeconds = (service.cpuMs() - cpuBefore) / 1000;
  await service.stop();
  const isMet =
    slowest.ms <= TARGET.ms &&
    all <= TARGET.megabytes &&
    statuses.every((status) => status < 500 || status === 503);
  if (!isMet && !KNOWN_LIMITS.includes(name)) process.exitCode = 1;
  return {
    Input: name,
    Answers: [...new Set(statuses)]
      .sort()
      .map((status) => `${statuses.filter((one) => one === status).length} × ${status}`)
      .join(', '),
    Takes: `${seconds.toFixed(1)} s`,
    CPU: `${cpuSeconds.toFixed(1)} s`,
    'Slowest other answer': `${slowest.ms < Infinity ? `${whole(slowest.ms)} ms` : 'failed'}, ${slowest.name}`,
    'CPU meanwhile': `${whole(slowest.cpuMs)} ms`,
    'Peak memory': `${whole(own)} MB`,
    'With its readers': `${whole(all)} MB`,
    Targets: isMet ? 'met' : 'missed',
  };
}

console.log(MACHINE);
const rows = [];
for (const [name, make] of Object.entries(INPUTS)) {
  if (!name.includes(only)) continue;
  rows.push(await measure(name, await make()));
  console.error(Object.values(rows.at(-1)).join(' | '));
}
printTable(`Targets: ${TARGET.ms} ms and ${TARGET.megabytes} MB`, rows);
