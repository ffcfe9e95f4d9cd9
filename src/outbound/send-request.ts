import { lookup } from 'node:dns';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { unescape } from 'node:querystring';
import { packageVersion } from '../common/package-version';
import { parseUrl } from '../common/url';
import { explainFailure, OutboundError } from './outbound.error';
import { readAnswer } from './read-answer';

export interface OutboundRequest {
  url: string;
  method?: string;
  /** The names must be in lower case. A `user-agent` replaces the service's own. */
  headers?: Record<string, string>;
  body?: string | Buffer;
  /** Covers the whole exchange, with every redirect, up to the answer's last byte. */
  timeoutMs: number;
  /** The largest answer, after decompression. With 0 the body is not read at all. */
  maxBytes: number;
  /** How many redirects a GET follows. By default a redirect is returned like any other answer. */
  maxRedirects?: number;
  signal?: AbortSignal;
  /**
   * Agents that keep connections open, by protocol. Share them only among requests with the same address check.
   * If a reused connection breaks, the request is sent again, so it may arrive twice.
   */
  agents?: Agents;
}

type Agents = Record<string, http.Agent>;

export interface OutboundResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

type AddressCheck = (address: string) => boolean;

const REDIRECTS = [301, 302, 303, 307, 308];
const CONNECTION_OPTIONS = {
  // By default Node gives each of a host's addresses, except the last, only 250 ms to connect. That is too short for a
  // distant host.
  autoSelectFamilyAttemptTimeout: 2500,
  // Node's default of 16 KiB is less than the cookies and security policies of some servers.
  maxHeaderSize: 128 * 1024,
};

/** `mayConnect` checks the same addresses that the socket then uses, so DNS rebinding cannot get past it. */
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
    moveCredentials(url, headers);
    const response = await open(url, { ...request, headers }, mayConnect);
    const { location } = response.headers;
    const isFollowed = maxRedirects > 0 && method === 'GET' && REDIRECTS.includes(response.statusCode ?? 0);
    if (!isFollowed || location === undefined) return response;
    response.destroy();
    if (redirects === maxRedirects)
      throw new OutboundError(`the server redirects over ${maxRedirects} times`);
    const next = webAddress(escapeHighBytes(location), url);
    if (next.origin !== url.origin) delete headers.authorization;
    url = next;
  }
}

/**
 * Turns the URL's user and password into a header, which then follows redirects within the origin.
 * Node would do this for one request only, and would throw on a `%` that starts no escape.
 */
function moveCredentials(url: URL, headers: Record<string, string>): void {
  if (!url.username && !url.password) return;
  const credentials = `${unescape(url.username)}:${unescape(url.password)}`;
  headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
  url.username = url.password = '';
}

/** Node reads headers as Latin-1, but servers write UTF-8 too. Escaping gives the server its own bytes back. */
function escapeHighBytes(header: string): string {
  return header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

function webAddress(text: string, base?: URL): URL {
  const url = parseUrl(text, base?.href);
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new OutboundError(`the ${base ? 'redirect' : 'address'} is not an http or https one`);
}

function open(url: URL, request: OutboundRequest, mayConnect: AddressCheck): Promise<IncomingMessage> {
  const { method, body, signal } = request;
  // Node does not call `lookup` for an IP address, so that case is checked here.
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (isIP(host) && !mayConnect(host)) throw notPublic();
  const headers = {
    'user-agent': `coding-events/${packageVersion()}`,
    'accept-encoding': 'gzip, deflate, br',
    ...request.headers,
  };
  // Node's global agent could hand out a socket that was opened under a different address check.
  const agent = request.agents?.[url.protocol] ?? false;
  const options = {
    ...CONNECTION_OPTIONS,
    method,
    headers,
    signal,
    agent,
    lookup: checkedLookup(mayConnect),
  };
  return new Promise((resolve, reject) => {
    let isAnswered = false;
    const sent = (url.protocol === 'https:' ? https : http).request(url, options, (response) => {
      isAnswered = true;
      resolve(response);
    });
    sent.on('error', (error) => {
      // The server may have closed an idle connection just as the request went out.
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
