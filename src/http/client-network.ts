/**
 * Returns a function that maps an IP address to a key for its client. All addresses of an IPv6 /64 count as one client.
 */
export async function loadNetworkOf(): Promise<(address?: string) => string> {
  const { normalizeIP } = await import('@fastify/rate-limit');
  return (address = '') => normalizeIP(address.split('%', 1).join());
}
