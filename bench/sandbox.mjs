// How long the sandbox's reset takes, after a test has written something.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventOf, eventsOf } from './support/events.mjs';
import { median, post, printTable, timeRequest, whole } from './support/measure.mjs';
import { MACHINE, MAIN, newFolder, startServer } from './support/processes.mjs';

const RESETS = 21;

function fileOf(count) {
  const file = join(newFolder(), 'events.json');
  writeFileSync(file, JSON.stringify(eventsOf(count)));
  return file;
}

const STARTS = { 'The sample group': [], '1,000 events': [fileOf(1000)], '10,000 events': [fileOf(10_000)] };

console.log(MACHINE);
const rows = [];
for (const [name, files] of Object.entries(STARTS)) {
  const { url, stop } = await startServer((port) => [MAIN, 'sandbox', '--port', port, ...files]);
  const { path, ...asking } = post('/sandbox/tokens', { user: 'admin', admin: true });
  const { token } = await (await fetch(url + path, asking)).json();
  const create = post('/api/events', eventOf(0, 1000));
  create.headers.authorization = `Bearer ${token}`;
  const times = [];
  while (times.length < RESETS) {
    await timeRequest(url, create);
    times.push(await timeRequest(url, { method: 'POST', path: '/sandbox/reset' }));
  }
  await stop();
  rows.push({
    'Starts with': name,
    Median: `${whole(median(times))} ms`,
    Slowest: `${whole(Math.max(...times))} ms`,
  });
}
printTable(`${RESETS} resets`, rows);
