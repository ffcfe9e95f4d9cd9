// The load generator. It shares the cores with the server, so it must cost little. It only counts the bytes of a body,
// whereas autocannon turns each body into text, which for a page costs as much as the server's own work.
import { once } from 'node:events';
import { connect } from 'node:net';
import { scatter } from './events.mjs';
import { percentile } from './measure.mjs';

export const CONNECTIONS = 50;
const PATIENCE_MS = 60_000;
const received = Buffer.alloc(256 * 1024);

/** One kept-alive connection, with one request at a time. Every answer must state its length. */
class Connection {
  #head = '';
  #bytesToCome = 0;
  #status = 0;
  #pending;

  constructor(url) {
    const { host, hostname, port } = new URL(url);
    const onread = { buffer: received, callback: (size) => this.#take(size) };
    this.host = host;
    this.socket = connect({ host: hostname, port, noDelay: true, timeout: PATIENCE_MS, onread })
      .on('timeout', () => this.socket.destroy(new Error('failed run: no answer came')))
      .on('error', (error) => this.#pending?.reject(error))
      .on('close', () => this.#pending?.reject(new Error('failed run: the server hung up')));
  }

  /** Resolves with the status, once the whole answer is in. */
  send({ method = 'GET', path, headers, body = '' }) {
    let head = `${method} ${path} HTTP/1.1\r\nhost: ${this.host}\r\n`;
    for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
    if (method !== 'GET') head += `content-length: ${Buffer.byteLength(body)}\r\n`;
    this.socket.write(`${head}\r\n${body}`);
    return new Promise((resolve, reject) => (this.#pending = { resolve, reject }));
  }

  #take(size) {
    if (this.#bytesToCome === 0) {
      const text = this.#head + received.latin1Slice(0, Math.min(size, 4096));
      const end = text.indexOf('\r\n\r\n');
      if (end < 0) return void (this.#head = text);
      const length = /\r\ncontent-length: *(\d+)/i.exec(text.slice(0, end))?.[1];
      if (length === undefined) return void this.socket.destroy(new Error('failed run: no Content-Length'));
      this.#status = Number(text.slice(9, 12));
      this.#bytesToCome = end + 4 + Number(length) - this.#head.length;
      this.#head = '';
    }
    this.#bytesToCome -= size;
    if (this.#bytesToCome === 0) this.#pending.resolve(this.#status);
  }
}

/** Goes on from run to run, so that a run does not repeat the requests of its warm-up. */
let count = 0;

/**
 * Sends requests for `duration` seconds, or `amount` of them, and waits for the last answer. `requestFor` is given
 * numbers from 0 to 1. The first request on each connection is not timed, because it also pays for connecting.
 */
export async function load(url, requestFor, { connections = CONNECTIONS, duration = Infinity, amount = Infinity }) {
  const clients = Array.from({ length: connections }, () => new Connection(url));
  const ask = async (client) => {
    const [request, sentAt] = [requestFor(scatter(count++)), performance.now()];
    const status = await client.send(request);
    if (status >= 300) throw new Error(`failed run: ${url}${request.path} gave ${status}`);
    return performance.now() - sentAt;
  };
  try {
    await Promise.all(clients.map((client) => once(client.socket, 'connect').then(() => ask(client))));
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
    for (const { socket } of clients) socket.destroy();
  }
}
