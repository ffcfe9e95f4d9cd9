import { text } from 'node:stream/consumers';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { OutboundClient } from '../../src/outbound/outbound.client';
import { parseRanges } from '../../src/outbound/public-address';
import { retryAfterMs } from '../../src/outbound/retry-after';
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
  expect(['120', 'soon', undefined].map(retryAfterMs)).toEqual([120_000, 0, 0]);
  expect(retryAfterMs(new Date(Date.now() + 60_000).toUTCString())).toBeGreaterThan(50_000);
});
