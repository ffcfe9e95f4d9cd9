// Compares importing with posting, on SQLite. Measures time, memory, the service's response times during an import, and
// input that exceeds the limits.
// `node bench/imports.mjs [main.js of another build to compare] [--short]`. `--short` gives only the main figures.
import { stringify } from 'csv-stringify/sync';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { newSqliteUrl } from './support/databases.mjs';
import { eventOf, eventsOf } from './support/events.mjs';
import { load } from './support/load.mjs';
import { meanwhile, percentile, post, printTable, timeRequest, whole } from './support/measure.mjs';
import { launch, MACHINE, MAIN, newFolder, startService } from './support/processes.mjs';
import { watchMemory } from './support/tree-memory.mjs';

const otherMain = process.argv.slice(2).find((word) => !word.startsWith('--'));
const isShort = process.argv.includes('--short');
const SOURCES = 200;
const TOTAL = 100_000;
const basic = (date) => date.replace(/\+.*/, 'Z').replace(/[-:]/g, '');
const FORMATS = {
  csv: (events) =>
    stringify(
      events.map((event) => ({ ...event, tags: event.tags.join(', ') })),
      { header: true },
    ),
  json: JSON.stringify,
  ics: (events) => ['BEGIN:VCALENDAR', ...events.flatMap(calendarLines), 'END:VCALENDAR'].join('\r\n'),
};

function calendarLines({ title, description, date, endDate, location, url, tags }, index) {
  return [
    'BEGIN:VEVENT',
    `UID:event-${index}`,
    `SUMMARY:${title}`,
    `DESCRIPTION:${description.replaceAll(',', '\\,')}`,
    `DTSTART:${basic(date)}`,
    `DTEND:${basic(endDate)}`,
    `LOCATION:${location}`,
    `URL:${url}`,
    `CATEGORIES:${tags}`,
    'END:VEVENT',
  ];
}

function fileOf(format, total) {
  const file = join(newFolder(), `events.${format}`);
  writeFileSync(file, FORMATS[format](eventsOf(total)));
  return file;
}

/** Measures the whole command, including its start and its reading process. The output must contain `expected`. */
async function runImport(file, expected, url = newSqliteUrl(), main = MAIN) {
  const start = performance.now();
  const command = launch([main, 'import', file], { env: { DATABASE_URL: url }, stderr: 'pipe' });
  const { all: memory } = await watchMemory(command.pid, command.ended);
  const { output } = await command.ended;
  if (!output.includes(expected)) throw new Error(`failed run: ${output.slice(-300)}`);
  return `${((performance.now() - start) / 1000).toFixed(1)} s, ${whole(memory)} MB`;
}

/** Starts a service, and sends it reads and writes in turn while `startImport` runs. */
async function answersDuring(label, startImport) {
  const url = newSqliteUrl();
  const service = await startService(url);
  const create = post('/api/events', eventOf(TOTAL, TOTAL));
  await timeRequest(service.url, create);
  const importing = startImport(url, service);
  const samples = await meanwhile(importing, async () => [
    await timeRequest(service.url, { path: '/api/events/1' }),
    await timeRequest(service.url, create),
  ]);
  const summary = (times) => [0.5, 0.99, 1].map((share) => whole(percentile(times, share))).join(' / ');
  const row = {
    Import: `${label}: ${await importing}`,
    Reads: summary(samples.map(([read]) => read)),
    Writes: summary(samples.map(([, write]) => write)),
  };
  await service.stop();
  return row;
}

async function upload(body, service) {
  const request = { method: 'POST', path: '/api/imports', headers: { 'content-type': 'text/csv' }, body };
  const uploading = timeRequest(service.url, request);
  const { all: memory } = await watchMemory(service.pid, uploading);
  return `${((await uploading) / 1000).toFixed(1)} s, ${whole(memory)} MB`;
}

/** Refreshes sources of ten events each, from a server that sends the whole calendar every time. */
async function refreshUnchanged() {
  const eventsAt = (path) => eventsOf(TOTAL, Number(path.slice(1)) * 10, Number(path.slice(1)) * 10 + 10);
  const server = createServer(({ url }, response) => response.end(FORMATS.ics(eventsAt(url)))).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  const env = {
    AUTH_SECRET: randomBytes(32).toString('hex'),
    OUTBOUND_ALLOW: '127.0.0.1',
    LOG_LEVEL: 'warn',
  };
  const { output: token } = await launch([MAIN, 'token', 'admin', '--admin'], { env }).ended;
  const running = await startService(newSqliteUrl(), { env });
  const send = ({ headers, ...request }) =>
    timeRequest(running.url, {
      ...request,
      headers: { ...headers, authorization: `Bearer ${token.trim()}` },
    });
  const refreshAll = async () => {
    for (let id = 1; id <= SOURCES; id++) await send(post(`/api/sources/${id}/refresh`, {}));
    return (await fetch(`${running.url}/api/events`)).json();
  };
  for (let index = 0; index < SOURCES; index++)
    await send(post('/api/sources', { url: `http://127.0.0.1:${server.address().port}/${index}` }));
  const before = await refreshAll();
  const start = performance.now();
  const after = await refreshAll();
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  await running.stop();
  server.close();
  const written = after.filter(({ updatedAt }, index) => updatedAt !== before[index]?.updatedAt).length;
  return `${seconds} s, ${written} of ${whole(after.length)} events written`;
}

console.log(MACHINE);
const rows = [];
for (const format of Object.keys(FORMATS)) {
  const row = { Format: format };
  for (const total of isShort ? [] : [TOTAL / 4, TOTAL / 2])
    row[whole(total)] = await runImport(fileOf(format, total), `${total} created`);
  const [file, url] = [fileOf(format, TOTAL), newSqliteUrl()];
  row[whole(TOTAL)] = await runImport(file, `${TOTAL} created`, url);
  if (otherMain)
    row['The other build'] = await runImport(file, `${TOTAL} created`, newSqliteUrl(), otherMain);
  rows.push(row);
  if (isShort) continue;
  row['Again, unchanged'] = await runImport(file, `${TOTAL} unchanged`, url);
  row['250,000, refused'] = await runImport(fileOf(format, 250_000), 'limit of 200,000');
}
printTable('The import command', rows);
console.log(`\nRefreshing ${SOURCES} unchanged sources: ${await refreshUnchanged()}`);
if (isShort) process.exit();

const service = await startService(newSqliteUrl());
const postAt = (share) => post('/api/events', eventOf(Math.floor(share * TOTAL), TOTAL));
const { rate } = await load(service.url, postAt, { amount: TOTAL });
await service.stop();
console.log(`\nPosting ${whole(TOTAL)} events: ${(TOTAL / rate).toFixed(1)} s`);

const file = fileOf('csv', TOTAL);
// Without descriptions, to fit the 20 MiB of an upload.
const body = Buffer.from(FORMATS.csv(eventsOf(TOTAL).map((event) => ({ ...event, description: '' }))));
printTable(`Answers while ${whole(TOTAL)} events are imported, in ms: median / p99 / slowest`, [
  await answersDuring('Command', (url) => runImport(file, `${TOTAL} created`, url)),
  await answersDuring('Upload', (_url, running) => upload(body, running)),
]);
