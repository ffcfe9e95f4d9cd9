// How many changes a second one webhook delivers, to a receiver that answers at once.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { withDatabase } from './support/databases.mjs';
import { eventsOf } from './support/events.mjs';
import { median, post, printTable, timeRequest, whole } from './support/measure.mjs';
import { MACHINE, startService } from './support/processes.mjs';
import { ROUNDS } from './support/workloads.mjs';

const CHANGES = Number(process.env.BENCH_CHANGES ?? 3000);
const TARGET = 200;
const PATIENCE_MS = 300_000;
const kinds = process.argv.length > 2 ? process.argv.slice(2) : ['sqlite', 'postgres', 'mysql'];

let ids = new Set();
const receiver = createServer((request, response) => {
  request.resume().on('end', () => response.writeHead(204).end());
  if (ids.add(request.headers['webhook-id']).size === CHANGES) receiver.emit('caught up');
}).listen(0, '127.0.0.1');
await once(receiver, 'listening');

/** The changes pile up while the webhook is disabled, so that only their delivery is timed. */
async function measure({ url }, round) {
  const enable = (enabled) => timeRequest(url, { ...post('/api/webhooks/1', { enabled }), method: 'PATCH' });
  await enable(false);
  const events = eventsOf(ROUNDS * CHANGES, round * CHANGES, (round + 1) * CHANGES);
  await timeRequest(url, post('/api/imports', events));
  ids = new Set();
  const start = performance.now();
  await Promise.all([
    once(receiver, 'caught up', { signal: AbortSignal.timeout(PATIENCE_MS) }),
    enable(true),
  ]);
  return CHANGES / ((performance.now() - start) / 1000);
}

console.log(MACHINE);
const rows = [];
for (const kind of kinds) {
  await withDatabase(kind, 0, async (databaseUrl) => {
    const service = await startService(databaseUrl, { env: { OUTBOUND_ALLOW: '127.0.0.1' } });
    const url = `http://127.0.0.1:${receiver.address().port}/`;
    await timeRequest(service.url, post('/api/webhooks', { url }));
    const rates = [];
    for (let round = 0; round < ROUNDS; round++) rates.push(await measure(service, round));
    await service.stop();
    const verdict = median(rates) >= TARGET ? 'met' : 'missed';
    rows.push({ Database: kind, 'Changes a second': whole(median(rates)), [`Target of ${TARGET}`]: verdict });
  });
}
receiver.close();
printTable(`One webhook, ${whole(CHANGES)} changes, medians of ${ROUNDS} rounds`, rows);
