import { Connection } from './connection.mjs';
import { scatter } from './events.mjs';
import { percentile } from './measure.mjs';

export const CONNECTIONS = 50;

/** The counter continues across runs, so that a run does not repeat the requests of its warm-up. */
let count = 0;

/**
 * Sends requests for `duration` seconds, or `amount` of them, and waits for the last answer. `requestFor` is given
 * numbers from 0 to 1. The first request on each connection is not timed, because it also pays for connecting.
 */
export async function load(
  url,
  requestFor,
  { connections = CONNECTIONS, duration = Infinity, amount = Infinity },
) {
  const clients = Array.from({ length: connections }, () => new Connection(url));
  const ask = async (client) => {
    const [request, sentAt] = [requestFor(scatter(count++)), performance.now()];
    const status = await client.send(request);
    if (status >= 300) throw new Error(`failed run: ${url}${request.path} gave ${status}`);
    return performance.now() - sentAt;
  };
  try {
    await Promise.all(clients.map(ask));
    const [start, times] = [performance.now(), []];
    let sent = connections;
    const goesOn = () => sent++ < amount && performance.now() - start < duration * 1000;
    await Promise.all(
      clients.map(async (client) => {
        while (goesOn()) times.push(await ask(client));
      }),
    );
    const rate = (1000 * times.length) / (performance.now() - start);
    return { rate, p99: percentile(times, 0.99), answers: connections + times.length };
  } finally {
    for (const client of clients) client.close();
  }
}
