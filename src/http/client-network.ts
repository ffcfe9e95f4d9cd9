/** Makes a function that names the client behind an address. One IPv6 client has a whole /64. */
export async function loadNetworkOf(): Promise<(address?: string) => string> {
  const { normalizeIP } = await import('@fastify/rate-limit');
  return (address = '') => normalizeIP(address.split('%', 1).join());
}
