import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { meanwhile, percentile, timeRequest, whole } from './measure.mjs';

const BYTES_PER_MS = 8000;
const STALL_MS = 5000;
const HANG_UPS = 200;
const CLOSING_BRACE = 0x7d;

const open = async (url) => (await once(get(`${url}/api/events`), 'response'))[0];

/** Reads nothing at first, then 8 MB a second. Gives the number of events. */
async function readSlowly(url) {
  const response = await open(url);
  await sleep(STALL_MS);
  const start = performance.now();
  let [bytes, braces] = [0, 0];
  for await (const piece of response) {
    for (let at = piece.indexOf(CLOSING_BRACE); at >= 0; at = piece.indexOf(CLOSING_BRACE, at + 1)) braces++;
    bytes += piece.length;
    const ahead = start + bytes / BYTES_PER_MS - performance.now();
    if (ahead > 0) await sleep(ahead);
  }
  // Each event has two closing braces: one for the event, and one for its links.
  return braces / 2;
}

export async function measureStreaming(service, total) {
  const before = service.memory();
  const reading = readSlowly(service.url);
  const samples = await meanwhile(reading, async () => ({
    memory: service.memory(),
    ms: await timeRequest(service.url, { path: '/api/events/1' }),
  }));
  if ((await reading) !== total) throw new Error(`failed run: the list had ${await reading} events`);
  const added = () => whole(Math.max(service.memory(), ...samples.map(({ memory }) => memory)) - before);
  const p99 = percentile(
    samples.map(({ ms }) => ms),
    0.99,
  );
  console.log(`\nAll events to a slow client: ${added()} MB added; other requests' p99 ${whole(p99)} ms`);

  for (let count = 0; count < HANG_UPS; count++) (await open(service.url)).destroy();
  await sleep(STALL_MS);
  console.log(
    `After ${HANG_UPS} clients that hung up: ${whole(service.memory() - before)} MB over the start`,
  );
}
