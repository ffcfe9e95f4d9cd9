// Clients that hold connections open. Each resolves with a status, or with the reason why there was none.
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const HOLD_MS = 15_000;
const EVENT_STREAM = { accept: 'text/event-stream' };

const open = (url, headers) =>
  new Promise((resolve) =>
    get(url, { agent: false, headers }, (response) => resolve(response.on('error', () => undefined))).on(
      'error',
      ({ code }) => resolve({ statusCode: code, destroy() {} }),
    ),
  );

/** Asks for a list, takes 64 KB of it a second or nothing at all, and hangs up after 15 seconds. */
export async function dawdle(url, { isReading, headers }) {
  const response = await open(url, headers);
  const reading = isReading && setInterval(() => response.read?.(65_536), 1000);
  await sleep(HOLD_MS);
  clearInterval(reading);
  response.destroy();
  return response.statusCode;
}

/** Follows the log from a cursor until the stream has delivered `bytes` bytes. */
export async function listen(url, cursor, bytes) {
  const response = await open(`${url}/api/changes?after=${cursor}`, EVENT_STREAM);
  if (response.statusCode !== 200) return response.statusCode;
  for await (const piece of response) if ((bytes -= piece.length) <= 0) return 200;
  return 'cut short';
}
