// Compares the site's pages with the JSON routes for the same data, on one service.
import { randomBytes } from 'node:crypto';
import { fill, newSqliteUrl } from './support/databases.mjs';
import { printTable } from './support/measure.mjs';
import { MACHINE, startService } from './support/processes.mjs';
import {
  idAt,
  medianRate,
  ROUNDS,
  SERVICE_REQUESTS,
  STORED_EVENTS,
  summarise,
  warmUpAndMeasure,
} from './support/workloads.mjs';

const PAIRS = {
  'The list of 20': { page: () => ({ path: '/' }), json: SERVICE_REQUESTS.upcoming },
  'An event by a random id': { page: (share) => ({ path: `/e/${idAt(share)}` }), json: SERVICE_REQUESTS.one },
};

// Signing in is on, as a group would have it, so an event's page also reads the event's questions. No mail is sent.
const service = await startService(await fill(newSqliteUrl(), STORED_EVENTS), {
  env: {
    SITE: 'on',
    SIGN_IN: 'email',
    AUTH_SECRET: randomBytes(32).toString('hex'),
    PUBLIC_URL: 'https://events.example.org',
    SMTP_URL: 'smtp://127.0.0.1:9',
    MAIL_FROM: 'events@example.org',
    RATE_LIMIT: '1000000000',
  },
});

const listed = (await (await fetch(service.url)).text()).match(/<article/g)?.length;
if (listed !== 20) throw new Error(`the list shows ${listed} events, not 20`);

console.log(MACHINE);
const rows = [];
for (const [name, requests] of Object.entries(PAIRS)) {
  const runs = { page: [], json: [] };
  for (let round = 0; round < ROUNDS; round++)
    for (const kind of round % 2 ? ['page', 'json'] : ['json', 'page'])
      runs[kind].push(await warmUpAndMeasure(service.url, requests[kind]));
  const ratio = (medianRate(runs.page) / medianRate(runs.json)).toFixed(2);
  rows.push({ Workload: name, Page: summarise(runs.page), JSON: summarise(runs.json), Ratio: ratio });
}
await service.stop();
printTable(`The site: requests a second (p99), medians of ${ROUNDS} rounds`, rows);
