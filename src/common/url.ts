/** RFC 9110 asks servers to accept addresses of this length. */
const MAX_LENGTH = 8000;

/** `URL.parse` with a limit on length, because parsing takes quadratic time on a host made of combining marks. */
export function parseUrl(text: string, base?: string): URL | undefined {
  return (text.length <= MAX_LENGTH && URL.parse(text, base)) || undefined;
}
