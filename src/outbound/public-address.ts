import { BlockList, isIP } from 'node:net';
import { UserError } from '../common/user-error';

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 4 ? 'ipv4' : 'ipv6');

/** Reads a list such as `10.0.0.0/8, ::1`. */
export function parseRanges(text: string): BlockList {
  const list = new BlockList();
  for (const range of text.split(/[\s,]+/).filter(Boolean)) {
    const [, address = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
    const allBits = isIP(address) === 4 ? 32 : 128;
    if (!isIP(address) || Number(bits) > allBits)
      throw new UserError('must be a comma list of IP addresses or ranges, such as 10.0.0.0/8');
    list.addSubnet(address, Number(bits ?? allBits), familyOf(address));
  }
  return list;
}

// IANA's special-purpose ranges, multicast, and the address of Azure's platform services.
const NOT_PUBLIC = parseRanges(`
  0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 168.63.129.16 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24
  192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3
  2001::/23 2001:db8::/32 2002::/16 3fff::/20`);
const GLOBAL_IPV6 = parseRanges('2000::/3');
/** IPv6 ranges that embed an IPv4 address: IPv4-mapped addresses and NAT64. */
const CARRIES_IPV4 = parseRanges('::ffff:0:0/96 64:ff9b::/96');

/** Whether the service may connect to an IP address: it is public, or the operator has listed it. */
export function isAdmitted(address: string, allowed?: BlockList): boolean {
  if (!isIP(address) || address.includes('%')) return false;
  const family = familyOf(address);
  if (allowed?.check(address, family)) return true;
  if (family === 'ipv4') return !NOT_PUBLIC.check(address, family);
  if (CARRIES_IPV4.check(address, family)) return isAdmitted(lastFourBytes(address), allowed);
  return GLOBAL_IPV6.check(address, family) && !NOT_PUBLIC.check(address, family);
}

function lastFourBytes(ipv6: string): string {
  const groups = new URL(`http://[${ipv6}]`).hostname.slice(1, -1).split(':').slice(-2);
  return groups
    .map((group) => parseInt(group || '0', 16))
    .flatMap((value) => [value >> 8, value & 255])
    .join('.');
}
