import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';

/**
 * Azure's gateways write `192.0.2.1:51234`. With the port, each connection would count as a new client,
 * and a trusted proxy would not be recognised.
 */
export function dropForwardedPorts({ headers }: IncomingMessage): void {
  const forwarded = headers['x-forwarded-for'];
  if (typeof forwarded === 'string' && forwarded.includes(':'))
    headers['x-forwarded-for'] = forwarded.split(',').map(withoutPort).join(', ');
}

function withoutPort(entry: string): string {
  const text = entry.trim();
  if (isIP(text)) return text;
  const address = text.replace(/:\d{1,5}$/, '').replace(/^\[(.*)\]$/, '$1');
  return isIP(address) ? address : text;
}
