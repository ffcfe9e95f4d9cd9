import { Logger } from '@nestjs/common';
import type { JSONWebKeySet, JWTVerifyGetKey } from 'jose';
import { isHttpsOrLoopback } from '../../common/loopback';

const FRESH_MS = 10 * 60_000;
const FETCH_TIMEOUT_MS = 4000;
// A short burst of fetches is allowed, so that a new key works immediately. After the burst, unknown key ids cause at
// most one fetch every five seconds.
const FETCH_BURST = 3;
const FETCH_INTERVAL_MS = 5000;

export interface KeySet {
  issuer: string;
  keyIds: Set<string | undefined>;
  getKey: JWTVerifyGetKey;
  fetchedAt: number;
}

/** Caches an OpenID Connect provider's keys. jose's remote key set would drop the keys when it cannot refresh them. */
export class ProviderKeys {
  private readonly logger = new Logger('Auth');
  private keys?: KeySet;
  private fetching?: Promise<void>;
  private isAway = false;
  private budgetSpentUntil = 0;

  constructor(private readonly discoveryUrl: string) {}

  /** The keys to check a token with. Undefined if the provider is unreachable and no cached key fits. */
  async forKeyId(keyId: string | undefined): Promise<KeySet | undefined> {
    const isKnown = (): boolean =>
      this.keys !== undefined && (keyId === undefined || this.keys.keyIds.has(keyId));
    if (!isKnown() || Date.now() - (this.keys?.fetchedAt ?? 0) > FRESH_MS) {
      const refreshing = this.refresh();
      // During a known outage, a token whose key is cached does not wait for the next attempt to fetch.
      if (!(this.isAway && isKnown())) await refreshing;
    }
    return this.isAway && !isKnown() ? undefined : this.keys;
  }

  isCurrent(keys: KeySet): boolean {
    return keys === this.keys && Date.now() - keys.fetchedAt <= FRESH_MS;
  }

  private refresh(): Promise<void> | undefined {
    const now = Date.now();
    if (!this.fetching && this.budgetSpentUntil - now <= (FETCH_BURST - 1) * FETCH_INTERVAL_MS) {
      this.budgetSpentUntil = Math.max(this.budgetSpentUntil, now) + FETCH_INTERVAL_MS;
      this.fetching = this.fetchKeys().finally(() => (this.fetching = undefined));
    }
    return this.fetching;
  }

  private async fetchKeys(): Promise<void> {
    try {
      const signal = AbortSignal.timeout(FETCH_TIMEOUT_MS);
      const { issuer, jwks_uri: keysUrl } = await fetchJson<Record<string, unknown>>(
        this.discoveryUrl,
        signal,
      );
      if (typeof issuer !== 'string' || typeof keysUrl !== 'string') {
        throw new Error(
          'AUTH_DISCOVERY_URL gives no issuer and jwks_uri; it should end in /.well-known/openid-configuration',
        );
      }
      if (!isHttpsOrLoopback(keysUrl)) throw new Error('its jwks_uri is not an https:// address');
      const published = await fetchJson<JSONWebKeySet>(keysUrl, signal);
      const getKey = (await import('jose')).createLocalJWKSet(published);
      this.keys = {
        issuer,
        getKey,
        keyIds: new Set(published.keys.map(({ kid }) => kid)),
        fetchedAt: Date.now(),
      };
      this.isAway = false;
    } catch (error) {
      this.isAway = true;
      this.logger.warn(`cannot fetch the keys of the sign-in provider: ${(error as Error).message}`);
    }
  }
}

async function fetchJson<Body>(url: string, signal: AbortSignal): Promise<Body> {
  // A redirect could lead to plain HTTP.
  const response = await fetch(url, { signal, redirect: 'manual', headers: { accept: 'application/json' } });
  const text = await response.text();
  if (!response.ok) throw new Error(`it answered with status ${response.status}`);
  return JSON.parse(text) as Body;
}
