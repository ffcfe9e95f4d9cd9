// Fixed, because a middleware that works them out for each request costs more than a read of an event.
const SECURITY_HEADERS = {
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** What every response carries, also one to a request that could not be read. */
export function commonHeaders(requestId: string): Record<string, string> {
  return { 'x-request-id': requestId, ...SECURITY_HEADERS };
}
