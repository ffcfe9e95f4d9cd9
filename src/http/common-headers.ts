// These are constants, because middleware that computes them for each request costs more than reading an event.
const SECURITY_HEADERS = {
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** The headers of every response, including the answer to a request that could not be parsed. */
export function commonHeaders(requestId: string): Record<string, string> {
  return { 'x-request-id': requestId, ...SECURITY_HEADERS };
}
