import { isIP } from 'node:net';
import { isHttpsOrLoopback } from '../common/loopback';
import { parseUrl } from '../common/url';
import { UserError } from '../common/user-error';
import { type DatabaseTarget, parseDatabaseUrl } from './database-url';
import type { Parser } from './setting.decorator';

// No message repeats the value, because a secret may have been put under the wrong name.
function expected(what: string): never {
  throw new UserError(`must be ${what}`);
}

const splitList = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

export const text: Parser<string> = (value) => value;

export const databaseUrl: Parser<DatabaseTarget> = parseDatabaseUrl;

export function integer(min: number, max: number): Parser<number> {
  return (value) =>
    /^\d+(\.0+)?$/.test(value) && Number(value) >= min && Number(value) <= max
      ? Number(value)
      : expected(`a whole number from ${min} to ${max}`);
}

export function oneOf(...choices: string[]): Parser<string> {
  return (value) =>
    choices.find((choice) => choice === value.toLowerCase()) ?? expected(`one of ${choices.join(', ')}`);
}

export function flag(word: string): Parser<string> {
  return (value) => (value.toLowerCase() === word ? word : expected(`${word}, or not be set`));
}

export function matching(pattern: RegExp, description: string): Parser<string> {
  return (value) => (pattern.test(value) ? value : expected(description));
}

export const storeId = matching(/^(?!\.+$)[\w.{}-]+$/, 'a folder name: letters, digits, dots and hyphens');

export const host: Parser<string> = (value) => {
  const name = value.replace(/^\[(.*)\]$/, '$1').toLowerCase();
  return isIP(name) || /^[\w.-]+$/.test(name)
    ? name
    : expected('a host name or an IP address, without a port');
};

export const signingKey: Parser<string> = (value) =>
  Buffer.byteLength(value) >= 32
    ? value
    : expected('at least 32 bytes long; "coding-events auth init --print" makes one');

export const httpsUrl: Parser<string> = (value) =>
  isHttpsOrLoopback(value) ? value : expected('an https:// address (http:// is taken on loopback only)');

function plainWebAddress(value: string): URL | undefined {
  const url = parseUrl(value);
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.search && !url.hash ? url : undefined;
}

export const publicUrl: Parser<string> = (value) => {
  const url = plainWebAddress(value) ?? expected('an address such as https://events.example.com');
  return url.origin + url.pathname.replace(/(?<!\/)\/+$/, '');
};

export const origins: Parser<'*' | string[]> = (value) => {
  if (value === '*') return value;
  return splitList(value).map((origin) => {
    const url = plainWebAddress(origin);
    return url?.pathname === '/' && !origin.includes('*')
      ? url.origin
      : expected('* or a comma list of origins such as https://example.com, without paths or wildcards');
  });
};

function isAddressRange(range: string): boolean {
  const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  const family = isIP(address);
  return family !== 0 && Number(bits) >= 1 && Number(bits) <= (family === 4 ? 32 : 128);
}

export const proxies: Parser<false | number | string[]> = (value) => {
  if (/^(off|false|0)$/i.test(value)) return false;
  if (/^\d{1,2}$/.test(value)) return Number(value);
  const ranges = splitList(value.toLowerCase());
  return ranges.every((range) => range === 'loopback' || isAddressRange(range))
    ? ranges
    : expected("off, the number of proxies, or a comma list of the proxies' addresses, such as 10.0.0.0/8");
};
