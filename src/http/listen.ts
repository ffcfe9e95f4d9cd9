import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, createServer, isIPv6, type Server as NetServer } from 'node:net';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { errorCode, UserError } from '../common/user-error';
import type { Settings } from '../config/settings';
import { Connections } from './connections';

/**
 * With Node's default of 511, the kernel drops connections when many people join at once, and their clients retry a
 * second later.
 */
const BACKLOG = 4096;

export interface Listener {
  url: string;
  /** Takes no more connections, answers every request that has begun, and closes the application. */
  stop(signal?: string): Promise<void>;
}

export async function listen(
  app: NestFastifyApplication,
  { HOST, PORT, TLS_CERT_FILE }: Settings,
): Promise<Listener> {
  const server = app.getHttpServer();
  const connections = new Connections(server);
  try {
    await app.listen({ port: PORT, host: HOST === 'localhost' ? '127.0.0.1' : HOST, backlog: BACKLOG });
    const { port } = server.address() as AddressInfo;
    const twin = HOST === 'localhost' ? await listenOnIpv6Loopback(server, port) : undefined;
    return {
      url: `${TLS_CERT_FILE ? 'https' : 'http'}://${isIPv6(HOST) ? `[${HOST}]` : HOST}:${port}`,
      stop: (signal) => connections.drain(twin).then(() => close(app, signal)),
    };
  } catch (error) {
    await app.close();
    throw explain(error, PORT);
  }
}

/** Nest hands the signal to the shutdown hooks, though its interface does not say so. */
function close(app: { close(signal?: string): Promise<void> }, signal?: string): Promise<void> {
  return app.close(signal);
}

/**
 * Hands IPv6 connections to the main server. Fastify would open a second server, and would not drain that server when
 * it closes.
 */
async function listenOnIpv6Loopback(server: Server, port: number): Promise<NetServer | undefined> {
  const twin = createServer({ allowHalfOpen: true, noDelay: true }, (socket) =>
    server.emit('connection', socket),
  );
  try {
    await once(twin.listen(port, '::1', BACKLOG), 'listening');
    return twin;
  } catch (error) {
    if (errorCode(error) === 'EADDRINUSE') throw error;
    return undefined;
  }
}

function explain(error: unknown, port: number): unknown {
  switch (errorCode(error)) {
    case 'EADDRINUSE':
      return new UserError(`port ${port} is taken by another program; choose another with PORT or --port`);
    case 'EACCES':
      return new UserError(`this user may not listen on port ${port}; choose another with PORT or --port`);
    case 'EADDRNOTAVAIL':
    case 'EAI_AGAIN':
    case 'EINVAL':
    case 'ENOTFOUND':
      return new UserError(
        'HOST is not an address of this machine; use localhost, or 0.0.0.0 for all of them',
      );
    default:
      return error;
  }
}
