import { HttpException, HttpStatus } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { LRUCache } from 'lru-cache';
import { loadNetworkOf } from './client-network';

const CLIENTS_REMEMBERED = 100_000;
const WINDOW_MS = 60_000;
/**
 * This is long enough for an IPv6 address with a zone. A longer text is not an address, and must not fill the memory.
 */
const MAX_ADDRESS_LENGTH = 64;

interface Window {
  endsAt: number;
  requests: number;
}

/**
 * Counts by address, before the body or the token is read, so that bad requests count too.
 * The hook of @fastify/rate-limit is not used, because it costs each request several promises.
 */
export async function useRateLimit(
  fastify: FastifyInstance,
  perMinute: number,
  exemptRoute: string,
): Promise<void> {
  const networkOf = await loadNetworkOf();
  const windows = new LRUCache<string, Window>({ max: CLIENTS_REMEMBERED });
  /** Working out an IPv6 network is slow, so it is done once for each address. */
  const networks = new LRUCache<string, string>({
    max: CLIENTS_REMEMBERED / 10,
    memoMethod: (address) => networkOf(address),
  });

  fastify.addHook('onRequest', (request, reply, done) => {
    if (request.routeOptions.url === exemptRoute) return done();
    // A client that has hung up has no address.
    const { ip = '' } = request as { ip?: string };
    const address = ip.length > MAX_ADDRESS_LENGTH ? '' : ip;
    const client = address.includes(':') ? networks.memo(address) : address;
    const now = Date.now();
    let window = windows.get(client);
    if (!window || window.endsAt <= now)
      windows.set(client, (window = { endsAt: now + WINDOW_MS, requests: 0 }));
    if (++window.requests <= perMinute) return done();
    const seconds = Math.ceil((window.endsAt - now) / 1000);
    reply.header('retry-after', seconds);
    throw new HttpException(
      `over ${perMinute} requests a minute; wait ${seconds} seconds`,
      HttpStatus.TOO_MANY_REQUESTS,
    );
  });
}
