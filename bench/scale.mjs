// The cost of finding events among 100,000 and among 1,000,000.
// Usage: scale.mjs [sqlite|postgres|mysql] [--plans] [--small], where --small is a trial with a tenth as many.
import { randomBytes } from 'node:crypto';
import { signOwnToken } from '../dist/auth/own-tokens.js';
import { encodeCursor } from '../dist/http/paging/cursor.js';
import { fill, withDatabase } from './support/databases.mjs';
import { day, scatter } from './support/events.mjs';
import { addMembers, CROWDED_EVENT, historyEventOf, LAST_IN_LINE } from './support/history.mjs';
import { median, printTable, timeRequest, whole } from './support/measure.mjs';
import { printPlans } from './support/plans.mjs';
import { MACHINE, startService } from './support/processes.mjs';
import { measureStreaming } from './support/streaming.mjs';

const kind = process.argv.slice(2).find((word) => !word.startsWith('--')) ?? 'sqlite';
const isTrial = process.argv.includes('--small');
const SIZES = isTrial ? [10_000, 100_000] : [100_000, 1_000_000];
const env = { AUTH_SECRET: randomBytes(32).toString('hex'), RATE_LIMIT: '0' };
const token = await signOwnToken(env.AUTH_SECRET, { user: LAST_IN_LINE, seconds: 86_400 });
const requestOf = (path) => ({
  path,
  headers: path.endsWith('/me') ? { authorization: `Bearer ${token}` } : {},
});
const list = (query) => `/api/events?limit=20&${query}`;

const QUERIES = {
  'One event': (total, share) => `/api/events/${1 + Math.floor(share * total)}`,
  'First page by id': () => list('sort=id'),
  'A page near the end by id': (total) => list(`cursor=${encodeCursor('id', [total - 100])}`),
  'First page by date': () => list('sort=date'),
  'A page near the end by date': () =>
    list(`sort=date&cursor=${encodeCursor('date', [Date.parse(day(355)), 1])}`),
  'Coming up': () => list('from=now&sort=date'),
  '`from=now`, by id': () => list('from=now'),
  'Coming up and scheduled': () => list('from=now&sort=date&status=scheduled'),
  'Coming up and cancelled': () => list('from=now&sort=date&status=cancelled'),
  '`status=scheduled`': () => list('status=scheduled'),
  '`status=cancelled`': () => list('status=cancelled'),
  '`status=cancelled`, by date': () => list('status=cancelled&sort=date'),
  "A member's position": () => `/api/events/${CROWDED_EVENT}/members/me`,
  'Tags with `upcoming=true`': () => '/api/tags?upcoming=true',
  'One week ten years back': () => list(`from=${day(-3650)}&to=${day(-3644)}`),
  'A rare tag': () => list('tag=rare'),
  'A common tag': () => list('tag=common'),
};
const SEARCHES = {
  '`q`, a common word': () => list('q=rust'),
  '`q`, no match': () => list('q=fortran'),
  '`count=true`': () => list('count=true'),
};

async function compare(services, queries, repeats) {
  const rows = [];
  for (const [label, pathOf] of Object.entries(queries)) {
    const times = SIZES.map(() => []);
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const [index, total] of SIZES.entries())
        times[index].push(await timeRequest(services[index].url, requestOf(pathOf(total, scatter(repeat)))));
    }
    // The first third warms up.
    const [small, large] = times.map((all) => median(all.slice(repeats / 3)));
    rows.push({
      Request: label,
      [whole(SIZES[0])]: small.toFixed(2),
      [whole(SIZES[1])]: large.toFixed(2),
      Ratio: (large / small).toFixed(2),
    });
  }
  return rows;
}

async function populate(url, total) {
  await addMembers(await fill(url, total, historyEventOf));
  return url;
}

const withHistory = (total, work) => withDatabase(kind, total, work, populate);

console.log(MACHINE);
await withHistory(SIZES[0], (small) =>
  withHistory(SIZES[1], async (large) => {
    const services = [await startService(small, { env }), await startService(large, { env })];
    const rows = [
      ...(await compare(services, QUERIES, isTrial ? 45 : 600)),
      ...(await compare(services, SEARCHES, 15)),
    ];
    printTable(`Median milliseconds on ${kind}`, rows);
    if (!isTrial) await measureStreaming(services[1], SIZES[1]);
    await Promise.all(services.map((service) => service.stop()));
    const requests = Object.entries(QUERIES).map(([label, pathOf]) => [
      label,
      requestOf(pathOf(SIZES[1], 0.5)),
    ]);
    if (process.argv.includes('--plans')) await printPlans(large, requests, env);
  }),
);
