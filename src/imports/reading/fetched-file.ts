import { parse as parseContentType } from 'content-type';
import { isKnownCharset } from '../../common/decode-text';
import { parseUrl } from '../../common/url';
import type { OutboundResponse } from '../../outbound/send-request';

export const FETCH_LIMITS = { timeoutMs: 30_000, maxRedirects: 5 };

/** The URL to fetch for an `http`, `https` or `webcal` address. Calendar programs treat `webcal` as https. */
export function fetchableAddress(text: string): URL | undefined {
  const url = parseUrl(text.trim().replace(/^webcals?:/i, 'https:'));
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  url.hash = '';
  return url;
}

/**
 * Servers often declare a default charset whatever the file's encoding is. So only a charset that someone must have
 * chosen is trusted.
 */
export function charsetOf({ headers }: OutboundResponse): string | undefined {
  const { charset } = parseContentType(headers['content-type'] ?? '').parameters;
  return charset && isKnownCharset(charset) && !/^(?:utf-?8|iso-8859-1|us-ascii)$/i.test(charset)
    ? charset
    : undefined;
}
