// The load generator shares the cores with the server, so its client must be cheap. This client only counts the bytes
// of a body. autocannon decodes each body as text, which for a page costs as much as the server's own work.
import { connect } from 'node:net';

const PATIENCE_MS = 60_000;
const received = Buffer.alloc(256 * 1024);

/** One kept-alive connection, with one request at a time. Every answer must state its length. */
export class Connection {
  #host;
  #socket;
  #head = '';
  #bytesToCome = 0;
  #status = 0;
  #pending;

  constructor(url) {
    const { host, hostname, port } = new URL(url);
    const onread = { buffer: received, callback: (size) => this.#take(size) };
    this.#host = host;
    this.#socket = connect({ host: hostname, port, noDelay: true, timeout: PATIENCE_MS, onread })
      .on('timeout', () => this.#socket.destroy(new Error('failed run: no answer came')))
      .on('error', (error) => this.#pending?.reject(error))
      .on('close', () => this.#pending?.reject(new Error('failed run: the server hung up')));
  }

  /** Resolves with the status, once the whole answer is in. */
  send({ method = 'GET', path, headers, body = '' }) {
    if (this.#socket.destroyed) return Promise.reject(new Error('failed run: the server hung up'));
    let head = `${method} ${path} HTTP/1.1\r\nhost: ${this.#host}\r\n`;
    for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
    if (method !== 'GET') head += `content-length: ${Buffer.byteLength(body)}\r\n`;
    this.#socket.write(`${head}\r\n${body}`);
    return new Promise((resolve, reject) => (this.#pending = { resolve, reject }));
  }

  close() {
    this.#socket.destroy();
  }

  #take(size) {
    if (this.#bytesToCome === 0) {
      const blankLine = received.subarray(0, size).indexOf('\r\n\r\n');
      const text = this.#head + received.toString('latin1', 0, blankLine < 0 ? size : blankLine + 4);
      const end = text.indexOf('\r\n\r\n');
      if (end < 0) return void (this.#head = text);
      const length = /\r\ncontent-length: *(\d+)/i.exec(text.slice(0, end))?.[1];
      if (length === undefined) return void this.#socket.destroy(new Error('failed run: no Content-Length'));
      this.#status = Number(text.slice(9, 12));
      this.#bytesToCome = end + 4 + Number(length) - this.#head.length;
      this.#head = '';
    }
    this.#bytesToCome -= size;
    if (this.#bytesToCome === 0) this.#pending.resolve(this.#status);
  }
}
