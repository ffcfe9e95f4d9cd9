import {
  HttpException,
  Injectable,
  ServiceUnavailableException,
  UnauthorizedException,
} from '@nestjs/common';
import type { JWTPayload } from 'jose';
import { LRUCache } from 'lru-cache';
import { errorCode } from '../../common/user-error';
import { Settings } from '../../config/settings';
import { AuthSettings } from '../auth.settings';
import { type Identity, identityOf } from '../identity';
import { createOwnTokenCheck, OWN_ALGORITHM } from '../own-tokens';
import { type KeySet, ProviderKeys } from './provider-keys';

// HMAC is left out, because anyone could then sign tokens with the provider's public key.
const PROVIDER_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
/** A provider's clock may be a little ahead, and its tokens are used the moment they are made. */
const PROVIDER_CLOCK_TOLERANCE_SECONDS = 5;

const CLAIM_PROBLEMS: Record<string, string> = {
  aud: 'is meant for another audience',
  exp: 'has no expiry',
  iss: 'is from another issuer',
  nbf: 'is not valid yet',
};

const REMEMBERED_TOKENS = 10_000;
const REMEMBERED_CHARACTERS = 8_000_000;

interface Verified {
  claims: JWTPayload;
  /** The provider's keys that the token was checked with. The service's own tokens have none. */
  keys?: KeySet;
}

@Injectable()
export class TokenVerifier {
  private readonly provider?: ProviderKeys;
  private jose?: Promise<typeof import('jose')>;
  private ownCheck?: ReturnType<typeof createOwnTokenCheck>;
  /** Good tokens are cached, because checking a signature costs more than the rest of a read. */
  private readonly good = new LRUCache<string, { identity: Identity; expiresAt: number; keys?: KeySet }>({
    max: REMEMBERED_TOKENS,
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: (_entry, token) => token.length,
  });

  constructor(
    private readonly settings: Settings,
    private readonly auth: AuthSettings,
  ) {
    if (settings.AUTH_DISCOVERY_URL) this.provider = new ProviderKeys(settings.AUTH_DISCOVERY_URL);
  }

  /** The cached result of `verify`. It lasts until the token expires, or the provider's keys are due to be fetched. */
  recall(token: string): Identity | undefined {
    const entry = this.good.get(token);
    const holds =
      entry && Date.now() < entry.expiresAt && (!entry.keys || this.provider?.isCurrent(entry.keys));
    return holds ? entry.identity : undefined;
  }

  async verify(token: string): Promise<Identity> {
    const { claims, keys } = await this.check(token).catch((error: unknown) => {
      if (error instanceof HttpException) throw error;
      throw new UnauthorizedException(`the token ${problemOf(error)}; get a new one`);
    });
    // The clock tolerance lets a token be used early. It does not delay the token's expiry.
    const expiresAt = (claims.exp ?? 0) * 1000;
    if (expiresAt <= Date.now()) throw new UnauthorizedException('the token has expired; get a new one');
    const identity = identityOf(
      claims,
      keys && { claim: this.auth.AUTH_ROLES_CLAIM, role: this.auth.AUTH_ADMIN_ROLE },
    );
    if (!identity) throw new UnauthorizedException('the token names nobody; it needs a sub or an oid');
    if (!keys && identity.signsInByMail && this.auth.ADMINS?.includes(String(claims.sub)))
      identity.isAdmin = true;
    this.good.set(token, { identity, keys, expiresAt });
    return identity;
  }

  private async check(token: string): Promise<Verified> {
    const { decodeProtectedHeader, jwtVerify } = await (this.jose ??= import('jose'));
    const { AUTH_SECRET, AUTH_AUDIENCE } = this.settings;
    const { alg = '', kid } = decodeProtectedHeader(token);
    if (alg === OWN_ALGORITHM && AUTH_SECRET) {
      const checkOwn = await (this.ownCheck ??= createOwnTokenCheck(AUTH_SECRET));
      return { claims: await checkOwn(token) };
    }
    if (!this.provider || !PROVIDER_ALGORITHMS.includes(alg)) throw new Error('the algorithm is not taken');

    const keys = await this.provider.forKeyId(kid);
    if (!keys)
      throw new ServiceUnavailableException(
        'the sign-in provider does not answer, so the token cannot be checked',
      );
    if (keys.issuer.includes('{tenantid}'))
      throw new UnauthorizedException(
        "AUTH_DISCOVERY_URL is Entra's for many tenants, which names no issuer; put your tenant's id in place of common or organizations",
      );
    const { payload } = await jwtVerify(token, keys.getKey, {
      algorithms: PROVIDER_ALGORITHMS,
      issuer: keys.issuer,
      audience: AUTH_AUDIENCE,
      requiredClaims: ['exp'],
      clockTolerance: PROVIDER_CLOCK_TOLERANCE_SECONDS,
    });
    return { claims: payload, keys };
  }
}

function problemOf(error: unknown): string {
  if (errorCode(error) === 'ERR_JWT_EXPIRED') return 'has expired';
  return (
    CLAIM_PROBLEMS[(error as { claim?: string }).claim ?? ''] ??
    'is malformed, or not signed by a key that this service trusts'
  );
}
