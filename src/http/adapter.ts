import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  fastify,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type FastifyServerOptions,
} from 'fastify';
import { JSON_TYPE } from '../common/listing';
import { errorCode, fileProblem, UserError } from '../common/user-error';
import type { Settings } from '../config/settings';
import { commonHeaders } from './common-headers';
import { responseOn } from './connections';
import { errorBody } from './error.filter';

/** How long a connection may be idle in both directions, as when a client stops reading. */
const SILENCE_TIMEOUT_MS = 300_000;
const MAX_URL_LENGTH = 16_384;

/** `shortPaths` are also served without `/api`, by the same handlers behind the same guard. */
export function createAdapter(settings: Settings, shortPaths: string[]): FastifyAdapter {
  const shortPath = new RegExp(`^/(${shortPaths.join('|')})(?=$|[/.?])`, 'i');
  const requestTimeout = settings.REQUEST_TIMEOUT_SECONDS * 1000;
  const server = {
    requestTimeout,
    headersTimeout: requestTimeout,
    connectionsCheckingInterval: 1000,
    requireHostHeader: false,
  };
  const tls = readTls(settings);
  const options: FastifyServerOptions = {
    ...(tls ? { https: { ...server, ...tls, handshakeTimeout: requestTimeout } } : { http: server }),
    requestTimeout,
    connectionTimeout: SILENCE_TIMEOUT_MS,
    trustProxy: trustedProxies(settings),
    return503OnClosing: false,
    genReqId: () => randomUUID(),
    rewriteUrl: ({ url = '/' }) => withLowerCaseSuffix(shortPath.test(url) ? `/api${url}` : url),
    routerOptions: { caseSensitive: false, ignoreTrailingSlash: true, maxParamLength: MAX_URL_LENGTH },
    frameworkErrors: (_error, request: FastifyRequest, reply: FastifyReply) =>
      void reply
        .headers(commonHeaders(request.id))
        .code(400)
        .send(errorBody(400, 'the URL is malformed; check its % escapes')),
    clientErrorHandler: answerUnreadable,
  };
  const adapter = adapt(fastify(options));
  adapter.getInstance().server.on('checkExpectation', answerExpectation);
  return adapter;
}

/**
 * Wraps our own Fastify instance, because Nest's adapter would create one from the older Fastify that it pins.
 * The `overrides` in package.json apply only in a checkout, and not where this package is installed.
 */
function adapt(instance: FastifyInstance): FastifyAdapter {
  const adapter = new FastifyAdapter(instance);
  // `enableVersioning()` needs this strategy, which the adapter adds only to an instance that it creates.
  instance.addConstraintStrategy(
    adapter['versionConstraint'] as Parameters<typeof instance.addConstraintStrategy>[0],
  );
  return adapter;
}

/** Turns a number of proxies into a function, because Fastify does not read a number as a count of hops. */
function trustedProxies({ TRUST_PROXY: proxies }: Settings): FastifyServerOptions['trustProxy'] {
  return typeof proxies === 'number' ? (_address, hop) => hop < proxies : proxies;
}

/** The router ignores letter case everywhere but in a suffix after a parameter, as in `:id.ics`. */
function withLowerCaseSuffix(url: string): string {
  return url.replace(/^([^?.]*)(\.\w+)/, (_all, path: string, suffix: string) => path + suffix.toLowerCase());
}

function readTls({ TLS_CERT_FILE, TLS_KEY_FILE }: Settings): { cert: Buffer; key: Buffer } | undefined {
  if (!TLS_CERT_FILE || !TLS_KEY_FILE) return undefined;
  const read = (setting: string, path: string): Buffer => {
    try {
      return readFileSync(path);
    } catch (error) {
      throw new UserError(`cannot read the file that ${setting} names: ${fileProblem(error)}`);
    }
  };
  const tls = { cert: read('TLS_CERT_FILE', TLS_CERT_FILE), key: read('TLS_KEY_FILE', TLS_KEY_FILE) };
  try {
    createSecureContext(tls);
  } catch {
    throw new UserError(
      'TLS_CERT_FILE and TLS_KEY_FILE must be a PEM certificate and its key, without a passphrase',
    );
  }
  return tls;
}

const UNREADABLE: Record<string, [status: number, message: string]> = {
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'the request took too long to arrive; send it again'],
  HPE_INVALID_URL: [400, 'the URL holds a space or a character outside ASCII; percent-encode it'],
  HPE_HEADER_OVERFLOW: [431, 'the URL and the headers are over 16 KiB; send less'],
};

function answerUnreadable(error: Error, socket: Socket): void {
  const [status, message] = UNREADABLE[errorCode(error) ?? ''] ?? [400, 'the request is not valid HTTP/1.1'];
  const isAnswering = responseOn(socket)?.headersSent;
  if (socket.writable && !isAnswering) {
    const body = JSON.stringify(errorBody(status, message));
    const headers = {
      ...commonHeaders(randomUUID()),
      'content-type': JSON_TYPE,
      'content-length': body.length,
    };
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    socket.write(
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}connection: close\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}

function answerExpectation(_request: IncomingMessage, response: ServerResponse): void {
  response.writeHead(417, { ...commonHeaders(randomUUID()), 'content-type': JSON_TYPE });
  response.end(JSON.stringify(errorBody(417, 'only "Expect: 100-continue" is understood')));
}
