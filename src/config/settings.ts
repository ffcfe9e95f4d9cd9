import { type DatabaseTarget, secretsOfDatabase } from './database-url';
import {
  databaseUrl,
  flag,
  host,
  httpsUrl,
  integer,
  matching,
  oneOf,
  origins,
  proxies,
  publicUrl,
  signingKey,
  storeId,
  text,
} from './setting-parsers';
import { secretPartsOf, Setting } from './setting.decorator';

const DEFAULT_DATABASE_URL = 'sqlite:data/coding-events.sqlite';
export const DEFAULT_STORE_ID = 'coding-events-api';

/** The settings of the service as a whole, parsed and validated. A feature declares its own in its folder. */
export class Settings {
  @Setting(integer(0, 65_535), { default: '5000' })
  readonly PORT: number;

  @Setting(host, { default: 'localhost' })
  readonly HOST: string;

  @Setting(databaseUrl, {
    default: DEFAULT_DATABASE_URL,
    alias: 'ConnectionStrings:Default',
    keepEmpty: true,
    secret: secretsOfDatabase,
  })
  readonly DATABASE_URL: DatabaseTarget;

  @Setting(integer(2, 10_000), { default: '20' })
  readonly DATABASE_POOL_SIZE: number;

  @Setting(publicUrl, { alias: 'ServerOrigin' })
  readonly PUBLIC_URL?: string;

  @Setting(origins)
  readonly CORS_ORIGINS?: '*' | string[];

  @Setting(text, { needs: 'TLS_KEY_FILE' })
  readonly TLS_CERT_FILE?: string;

  @Setting(text, { needs: 'TLS_CERT_FILE' })
  readonly TLS_KEY_FILE?: string;

  @Setting(proxies, { default: 'off' })
  readonly TRUST_PROXY: false | number | string[];

  @Setting(integer(1, 3600), { default: '30' })
  readonly REQUEST_TIMEOUT_SECONDS: number;

  @Setting(oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'), { default: 'info' })
  readonly LOG_LEVEL: string;

  @Setting(oneOf('on', 'off'), { default: 'off' })
  readonly ACCESS_LOG: string;

  @Setting(text)
  readonly CONFIG_FILE?: string;

  @Setting(storeId, { default: DEFAULT_STORE_ID })
  readonly USER_SECRETS_ID: string;

  @Setting(matching(/^[a-z][a-z\d-]{1,22}[a-z\d]$/i, 'a vault name: 3 to 24 letters, digits and hyphens'), {
    alias: 'KeyVaultName',
  })
  readonly KEY_VAULT_NAME?: string;

  @Setting(httpsUrl)
  readonly KEY_VAULT_URL?: string;

  @Setting(signingKey, { secret: true })
  readonly AUTH_SECRET?: string;

  @Setting(flag('off'), { excludes: ['AUTH_SECRET', 'AUTH_DISCOVERY_URL'] })
  readonly AUTH?: 'off';

  @Setting(httpsUrl, { alias: 'JWTOptions:MetadataAddress', needs: 'AUTH_AUDIENCE' })
  readonly AUTH_DISCOVERY_URL?: string;

  @Setting(text, { alias: 'JWTOptions:Audience', needs: 'AUTH_DISCOVERY_URL' })
  readonly AUTH_AUDIENCE?: string;

  @Setting(integer(0, 1_000_000_000), { default: '6000' })
  readonly RATE_LIMIT: number;

  // The site's settings are declared here, because none of its code is loaded until they have been read.
  @Setting(oneOf('on', 'off'), {
    default: 'off',
    implies: { on: { EVENT_PAGE_URL: '/e/{id}', TITLE_MIN_LENGTH: '1', DESCRIPTION_MAX_LENGTH: '20000' } },
  })
  readonly SITE: 'on' | 'off';

  @Setting(text)
  readonly SITE_ABOUT_FILE?: string;

  @Setting(text)
  readonly SITE_CSS_FILE?: string;

  @Setting(text)
  readonly NODE_ENV?: string;

  readonly #given: ReadonlySet<string>;

  constructor(given: Iterable<string> = []) {
    this.#given = new Set(given);
  }

  /** Whether a source other than the defaults has the setting. */
  get isGiven(): (name: string) => boolean {
    return (name) => this.#given.has(name);
  }

  get isProduction(): boolean {
    return isProduction(this.NODE_ENV);
  }

  get usesTokens(): boolean {
    return this.AUTH_SECRET !== undefined || this.AUTH_DISCOVERY_URL !== undefined;
  }

  /** Whether anyone may write although nobody set `AUTH=off`. The service must then stay on this machine. */
  get isOpenByDefault(): boolean {
    return !this.usesTokens && this.AUTH !== 'off';
  }

  /** The values that must never appear in a log or an error. */
  get secrets(): string[] {
    return Object.entries(this).flatMap(([name, value]) => secretPartsOf(name, value));
  }
}

export function isProduction(environment: string | undefined): boolean {
  return environment?.toLowerCase() === 'production';
}
