const MAX_WAIT_MS = 7 * 86_400_000;

/** How long a `Retry-After` header asks to wait, in seconds or until a date. The result is at most a week. */
export function retryAfterMs(header = ''): number {
  const ms = /^\d+(?:\.\d+)?$/.test(header)
    ? Math.ceil(Number(header) * 1000)
    : Date.parse(header) - Date.now();
  return ms > 0 ? Math.min(ms, MAX_WAIT_MS) : 0;
}
