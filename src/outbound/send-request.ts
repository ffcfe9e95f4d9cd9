import { lookup } from 'node:dns';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { packageVersion } from '../common/package-version';
import { parseUrl } from '../common/url';
import { MEBIBYTE } from '../http/media';
import { explainFailure, OutboundError } from './outbound.error';

export interface OutboundRequest {
  url: string;
  method?: string;
  /** With their names in lower case. */
  headers?: Record<string, string>;
  body?: string | Buffer;
  /** For all of it: every redirect, and the answer's last byte. */
  timeoutMs: number;
  /** Of the answer, unpacked. With 0 its body is not read at all. */
  maxBytes: number;
  /** How many a GET follows. With none, a redirect is an answer like any other. */
  maxRedirects?: number;
  signal?: AbortSignal;
  /** To reuse connections, all of which the same check must have admitted. The request may arrive twice. */
  agents?: Agents;
}

export type Agents = Record<string, http.Agent>;

export interface OutboundResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

type AddressCheck = (address: string) => boolean;

const REDIRECTS = [301, 302, 303, 307, 308];
const UNPACKERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** `mayConnect` is asked about the very addresses that the socket is given, so a name cannot change in between. */
export async function sendRequest(
  request: OutboundRequest,
  mayConnect: AddressCheck,
): Promise<OutboundResponse> {
  request.signal?.throwIfAborted();
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const timer = setTimeout(end, request.timeoutMs);
  request.signal?.addEventListener('abort', end);
  try {
    const response = await follow({ ...request, signal: ending.signal }, mayConnect);
    const { statusCode: status = 0, headers } = response;
    return { status, headers, body: await readAnswer(response, request.maxBytes) };
  } catch (error) {
    request.signal?.throwIfAborted();
    if (!ending.signal.aborted) throw explainFailure(error);
    throw new OutboundError(`the server did not answer in full within ${request.timeoutMs / 1000} seconds`);
  } finally {
    clearTimeout(timer);
    request.signal?.removeEventListener('abort', end);
  }
}

async function follow(request: OutboundRequest, mayConnect: AddressCheck): Promise<IncomingMessage> {
  const { method = 'GET', maxRedirects = 0 } = request;
  const headers = { ...request.headers };
  for (let url = webAddress(request.url), redirects = 0; ; redirects++) {
    const response = await open(url, { ...request, headers }, mayConnect);
    const { location } = response.headers;
    const isFollowed = maxRedirects > 0 && method === 'GET' && REDIRECTS.includes(response.statusCode ?? 0);
    if (!isFollowed || location === undefined) return response;
    response.destroy();
    if (redirects === maxRedirects)
      throw new OutboundError(`the server redirects over ${maxRedirects} times`);
    const next = webAddress(location, url);
    if (next.origin !== url.origin) delete headers.authorization;
    url = next;
  }
}

function webAddress(text: string, base?: URL): URL {
  const url = parseUrl(text, base?.href);
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new OutboundError(`the ${base ? 'redirect' : 'address'} is not an http or https one`);
}

function open(url: URL, request: OutboundRequest, mayConnect: AddressCheck): Promise<IncomingMessage> {
  const { method, body, signal } = request;
  // Node looks nothing up for a host that is an address already.
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (isIP(host) && !mayConnect(host)) throw notPublic();
  const headers = {
    'user-agent': `coding-events/${packageVersion()}`,
    'accept-encoding': 'gzip, deflate, br',
    ...request.headers,
  };
  // With no agent the socket is not shared, and so cannot be one that another check has admitted.
  const agent = request.agents?.[url.protocol] ?? false;
  const options = { method, headers, signal, agent, lookup: checkedLookup(mayConnect) };
  return new Promise((resolve, reject) => {
    let isAnswered = false;
    const sent = (url.protocol === 'https:' ? https : http).request(url, options, (response) => {
      isAnswered = true;
      resolve(response);
    });
    sent.on('error', (error) => {
      // The server may have closed an idle connection just as this went out.
      if (sent.reusedSocket && !isAnswered && !signal?.aborted)
        resolve(open(url, { ...request, agents: undefined }, mayConnect));
      else reject(error);
    });
    sent.on('close', () => {
      if (!isAnswered) reject(new OutboundError('the server closed the connection without an answer'));
    });
    sent.end(body);
  });
}

function checkedLookup(mayConnect: AddressCheck): LookupFunction {
  return (name, options, done) =>
    lookup(name, { ...options, all: true }, (error, found) => {
      const admitted = error ? [] : found.filter(({ address }) => mayConnect(address));
      if (!admitted[0]) done(error ?? notPublic(), []);
      else if (options.all) done(null, admitted);
      else done(null, admitted[0].address, admitted[0].family);
    });
}

function notPublic(): OutboundError {
  return new OutboundError(
    'the address is not a public one; OUTBOUND_ALLOW lists the others that are admitted',
  );
}

async function readAnswer(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  try {
    if (maxBytes === 0 || [204, 304].includes(response.statusCode ?? 0)) {
      // Reading what has arrived anyway leaves the connection fit for another request.
      if (response.complete) await finished(response.resume());
      return Buffer.alloc(0);
    }
    for await (const piece of unpacked(response) as AsyncIterable<Buffer>) {
      if ((size += piece.length) > maxBytes) {
        const limit = maxBytes < MEBIBYTE ? `${maxBytes} bytes` : `${maxBytes / MEBIBYTE} MiB`;
        throw new OutboundError(`the answer is over ${limit}`);
      }
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  } finally {
    response.destroy();
  }
}

function unpacked(response: IncomingMessage): Readable {
  const unpacker = UNPACKERS.get(response.headers['content-encoding']?.toLowerCase() ?? '');
  // A failure of either stream reaches whoever reads the last.
  return unpacker ? pipeline(response, unpacker(), () => undefined) : response;
}
