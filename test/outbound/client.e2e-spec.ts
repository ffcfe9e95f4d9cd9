import dns from 'node:dns';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { Worker } from 'node:worker_threads';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { OutboundClient } from '../../src/outbound/outbound.client';
import { parseRanges } from '../../src/outbound/public-address';
import { retryAfterMs } from '../../src/outbound/retry-after';
import { onCleanup } from '../support/cleanup';
import { times } from '../support/client';
import { startServer } from './loopback-server';

const LIMITS = { timeoutMs: 20_000, maxBytes: 1000, maxRedirects: 5 };
const client = new OutboundClient({ OUTBOUND_ALLOW: parseRanges('127.0.0.1') });
const get = (url: string, more = {}) => client.send({ url, ...LIMITS, ...more });

it('sends nothing to loopback, however it is spelled, unless that is admitted', async () => {
  const { port, requests } = await startServer((_request, response) => response.end());
  for (const host of ['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]']) {
    const sending = new OutboundClient({}).send({ url: `http://${host}:${port}`, ...LIMITS });
    await expect(sending).rejects.toThrow('not a public one');
  }
  expect(requests).toEqual([]);
  expect((await get(`http://localhost:${port}`)).status).toBe(200);
});

it('checks the address again after a redirect', async () => {
  const inner = await startServer((_request, response) => response.end(), '127.0.0.2');
  const outer = await startServer((_request, response) =>
    response.writeHead(302, { location: inner.url }).end(),
  );
  await expect(get(outer.url)).rejects.toThrow('not a public one');
  expect(inner.requests).toEqual([]);
});

it('follows as many redirects as it is told to', async () => {
  const { url } = await startServer(({ url: path = '' }, response) => {
    const left = Number(path.slice(1));
    response.writeHead(left ? 307 : 200, { location: `/${left - 1}` }).end();
  });
  expect((await get(`${url}/5`)).status).toBe(200);
  await expect(get(`${url}/6`)).rejects.toThrow('redirects over 5 times');
  expect((await get(`${url}/1`, { maxRedirects: 0 })).status).toBe(307);
});

it.each([
  ['sam:100%', 'sam:100%'],
  ['sam:50%off', 'sam:50%off'],
  ['s%40m:gr%C3%BCn%25', 's@m:grün%'],
])('sends the credentials %s along redirects within their origin, and no further', async (written, meant) => {
  const other = await startServer((_request, response) => response.end());
  const own = await startServer(({ url }, response) => {
    const location = { '/': '/relative', '/relative': `${own.url}/absolute`, '/absolute': other.url }[
      `${url}`
    ];
    response.writeHead(302, { location }).end();
  });
  expect((await get(own.url.replace('//', `//${written}@`))).status).toBe(200);
  const basic = `Basic ${Buffer.from(meant).toString('base64')}`;
  const sent = [...own.requests, ...other.requests].map(({ headers }) => headers.authorization);
  expect(sent).toEqual([basic, basic, basic, undefined]);
});

it.each([
  ['utf8', '/gr%C3%BCn.ics?%C3%A4'],
  ['latin1', '/gr%FCn.ics?%E4'],
] as const)('follows a Location that is written in %s', async (charset, path) => {
  const { url, requests } = await startServer((request, response) => {
    if (request.url !== '/') return void response.end();
    request.socket.end('HTTP/1.1 302 Found\r\nLocation: /grün.ics?ä\r\nContent-Length: 0\r\n\r\n', charset);
  });
  await get(url);
  expect(requests[1].url).toBe(path);
});

it('takes 64 KB of headers, and sends the user agent that it is given', async () => {
  const { url } = await startServer(({ headers }, response) =>
    response
      .writeHead(200, { 'set-cookie': Array(16).fill('c='.padEnd(4096, 'x')) })
      .end(headers['user-agent']),
  );
  expect((await get(url, { headers: { 'user-agent': 'Mozilla/5.0' } })).body.toString()).toBe('Mozilla/5.0');
});

it('reaches a distant host whose IPv6 does not work', async () => {
  // While this server sleeps with its backlog full, a client connects only with its second SYN, a second later.
  const alarm = new Int32Array(new SharedArrayBuffer(4));
  const server = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads');
    const server = require('node:http').createServer((request, response) => response.end('far away'));
    server.listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
      parentPort.postMessage(server.address().port);
      Atomics.wait(workerData, 0, 0);
    });`,
    { eval: true, workerData: alarm },
  );
  onCleanup(() => server.terminate());
  const [port] = await once(server, 'message');
  await times(2, () =>
    once(
      connect(port, '127.0.0.1')
        .on('error', () => undefined)
        .unref(),
      'connect',
    ),
  );
  jest.spyOn(dns, 'lookup').mockImplementation(((_name, _options, done) => {
    done(null, [
      { address: '127.0.0.1', family: 4 },
      { address: '::1', family: 6 },
    ]);
    setTimeout(() => (Atomics.store(alarm, 0, 1), Atomics.notify(alarm, 0)), 300);
  }) as never);
  const both = new OutboundClient({ OUTBOUND_ALLOW: parseRanges('127.0.0.1, ::1') });
  expect((await both.send({ url: `http://localhost:${port}`, ...LIMITS })).body.toString()).toBe('far away');
});

it('posts a body with its headers', async () => {
  const { url } = await startServer(async (request, response) =>
    response.end(`${request.method} ${request.headers['x-name']} ${await text(request)}`),
  );
  const { body } = await get(url, { method: 'POST', headers: { 'x-name': 'a' }, body: 'é' });
  expect(body.toString()).toBe('POST a é');
});

it.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
])('unpacks %s, and counts what is unpacked', async (encoding, pack) => {
  const { url } = await startServer(({ url: path = '' }, response) =>
    response.writeHead(200, { 'content-encoding': encoding }).end(pack('a'.repeat(Number(path.slice(1))))),
  );
  expect((await get(`${url}/1000`)).body.toString()).toBe('a'.repeat(1000));
  await expect(get(`${url}/1001`)).rejects.toThrow('over 1000 bytes');
  expect((await get(`${url}/1001`, { maxBytes: 0 })).status).toBe(200);
});

it('gives up on an answer that stalls or is cut, and when it is told to', async () => {
  const server = await startServer((_request, response) => response.write('a'));
  await expect(get(server.url, { timeoutMs: 100 })).rejects.toThrow('within 0.1 seconds');
  const stop = new AbortController();
  server.answer = () => stop.abort(new Error('stopping'));
  await expect(get(server.url, { signal: stop.signal })).rejects.toThrow('stopping');
  server.answer = (_request, response) => response.write('a', () => response.destroy());
  await expect(get(server.url)).rejects.toThrow(/^the server closed the connection[a-z ]+$/);
});

it('reads Retry-After as seconds or as a date', () => {
  expect(['120', '1.5', 'soon', undefined].map(retryAfterMs)).toEqual([120_000, 1500, 0, 0]);
  expect(retryAfterMs(new Date(Date.now() + 60_000).toUTCString())).toBeGreaterThan(50_000);
});
