import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib';
import { checkAgainstOpenApi } from './openapi-check';

type Headers = Record<string, string | undefined>;

const DECODERS = { gzip: gunzipSync, br: brotliDecompressSync, deflate: inflateSync };

export const EVENT = {
  title: 'Halloween Hackathon!',
  description: 'An evening of open-source contributions',
  date: '2020-10-31',
};

/** Speaks real HTTP, and checks every response against the OpenAPI document. Not `fetch`, which forbids `Host`. */
export class Client {
  constructor(
    readonly url: string,
    private readonly headers: Headers = {},
    private readonly options: https.RequestOptions = {},
  ) {}

  with(headers: Headers) {
    return new Client(this.url, { ...this.headers, ...headers }, this.options);
  }

  as(token: string) {
    return this.with({ authorization: `Bearer ${token}` });
  }

  /** A string or a buffer is sent as it is, and anything else as JSON. */
  async send(method: string, path: string, body?: unknown, headers: Headers = {}) {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const payload = body === undefined ? undefined : Buffer.from(isRaw ? body : JSON.stringify(body));
    const described = payload && { 'content-type': 'application/json', 'content-length': payload.length };
    const sent = Object.entries({ ...described, ...this.headers, ...headers }).filter(
      ([, v]) => v !== undefined,
    );
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      const options = { ...this.options, method, path, headers: Object.fromEntries(sent) };
      (this.url.startsWith('https') ? https : http)
        .request(this.url, options, resolve)
        .on('error', reject)
        .end(payload);
    });
    const bytes = await buffer(response);
    const text = (DECODERS[response.headers['content-encoding'] ?? '']?.(bytes) ?? bytes).toString();
    const isJson = text && response.headers['content-type']?.includes('json');
    const result = {
      status: response.statusCode as number,
      headers: response.headers as Record<string, string>,
      body: isJson ? JSON.parse(text) : text,
      text,
      bytes,
    };
    checkAgainstOpenApi(method, path, result);
    return result;
  }

  get = (path: string, headers?: Headers) => this.send('GET', path, undefined, headers);
  delete = (path: string, headers?: Headers) => this.send('DELETE', path, undefined, headers);
  post = (path: string, body?: unknown, headers?: Headers) => this.send('POST', path, body, headers);
  put = (path: string, body?: unknown, headers?: Headers) => this.send('PUT', path, body, headers);
  patch = (path: string, body?: unknown, headers?: Headers) => this.send('PATCH', path, body, headers);

  /** The body of a GET that must succeed. */
  async read(path: string) {
    const { status, body } = await this.get(path);
    if (status !== 200) throw new Error(`GET ${path} gave ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  async createEvent(fields = {}) {
    const { status, body } = await this.post('/api/events', { ...EVENT, ...fields });
    if (status !== 201) throw new Error(`creating an event gave ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  /** Follows `Link` to the end. */
  async pages(path: string) {
    const pages: ReturnType<typeof JSON.parse>[] = [];
    for (let next: string | undefined = path; next;) {
      const { body, headers } = await this.get(next);
      pages.push(body);
      next = nextPath(headers);
    }
    return pages;
  }

  import(file: unknown, type: string, query = '') {
    return this.post(`/api/imports${query}`, file, { 'content-type': type });
  }
}

export const nextPath = (headers) => /^<https?:\/\/[^/]+(.*)>; rel="next"$/.exec(headers.link ?? '')?.[1];
export const idsOf = (items) => items.map(({ id }) => id);
export const titlesOf = (events) => events.map(({ title }) => title);
export const badFieldsOf = ({ body }) => body.fields?.flatMap(Object.keys);
export const times = <Result>(count: number, work: (index: number) => Promise<Result>) =>
  Promise.all(Array.from({ length: count }, (_, index) => work(index)));

/** `{ 200: 1, 412: 19 }` */
export function countStatuses(responses: { status: number }[]) {
  const counts: Record<number, number> = {};
  for (const { status } of responses) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}
