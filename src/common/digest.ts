import { hash } from 'node:crypto';

export const DIGEST_LENGTH = 32;

/** A short name for a list of texts of any length: 192 bits of SHA-256, in URL-safe characters. */
export function digest(...parts: string[]): string {
  return hash('sha256', parts.join('\0'), 'base64url').slice(0, DIGEST_LENGTH);
}
