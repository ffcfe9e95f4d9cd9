/** As long as RFC 9110 asks servers to take. */
const MAX_LENGTH = 8000;

/** `URL.parse` for text from outside. That takes quadratic time on a host of combining marks. */
export function parseUrl(text: string, base?: string): URL | undefined {
  return (text.length <= MAX_LENGTH && URL.parse(text, base)) || undefined;
}
