// How long a change takes to reach a thousand open streams, and the memory that they need.
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { withDatabase } from './support/databases.mjs';
import { eventOf, scatter } from './support/events.mjs';
import { median, post, timeRequest, whole } from './support/measure.mjs';
import { MACHINE, startService } from './support/processes.mjs';
import { ownTokens, signed } from './support/sign-in.mjs';
import { STORED_EVENTS } from './support/workloads.mjs';

const LISTENERS = 1000;
const CHANGES = 50;

console.log(MACHINE);
await withDatabase(process.argv[2] ?? 'sqlite', STORED_EVENTS, async (databaseUrl) => {
  const signIn = await ownTokens();
  const service = await startService(databaseUrl, signIn);
  let heard = 0;
  let allHaveHeard;
  for (let count = 0; count < LISTENERS; count++) {
    const request = get(`${service.url}/api/changes`, { headers: { accept: 'text/event-stream' } });
    const [response] = await once(request, 'response');
    response.on('error', () => undefined);
    response.on(
      'data',
      (bytes) => bytes.includes('event.created') && ++heard === LISTENERS && allHaveHeard(),
    );
  }

  const create = signed((share) => post('/api/events', eventOf(Math.floor(share * 1000), 1000, 0)), signIn);
  const times = [];
  for (let count = 0; count < CHANGES; count++) {
    // The pause varies, so that the changes are spread over the whole polling interval.
    await sleep(scatter(count) * 200);
    heard = 0;
    const start = performance.now();
    const reached = new Promise((resolve, reject) => {
      allHaveHeard = resolve;
      setTimeout(() => reject(new Error(`failed run: ${heard} listeners heard`)), 30_000).unref();
    });
    await Promise.all([reached, timeRequest(service.url, create(scatter(count)))]);
    times.push(performance.now() - start);
  }
  console.log(
    `From the POST to the last of ${whole(LISTENERS)} listeners, ${CHANGES} times: median ${whole(median(times))} ms, ` +
      `slowest ${whole(Math.max(...times))} ms. Peak memory ${whole(service.peakMemory())} MB.`,
  );
  await service.stop();
});
