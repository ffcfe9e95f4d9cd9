import { present } from '../common/collections';
import { digest } from '../common/digest';
import { MAIL_ISSUER } from './own-tokens';
import type { Person } from './person.entity';

/** What a token says of its bearer. */
export interface Identity {
  /** A digest of the issuer and the subject. The subject itself is not kept, since it may be an e-mail address. */
  identityDigest: string;
  name: string | null;
  email: string | null;
  /** True only if the provider says so. */
  isEmailUnverified: boolean;
  isAdmin: boolean;
  signsInByMail: boolean;
  /** In seconds. */
  issuedAt?: number;
}

export interface AdminRule {
  claim: string;
  role: string;
}

const OWN_ADMIN_RULE: AdminRule = { claim: 'roles', role: 'admin' };

const MAX_CLAIM_LENGTH = 320;

export const looksLikeAddress = (name: string): boolean => /\S@\S/.test(name);

function text(claim: unknown): string | undefined {
  if (typeof claim !== 'string') return undefined;
  return (
    claim
      .replace(/\p{Cc}/gu, ' ')
      .trim()
      .slice(0, MAX_CLAIM_LENGTH)
      .toWellFormed() || undefined
  );
}

/** Returns undefined if the claims name nobody. */
export function identityOf(claims: Record<string, unknown>, admin = OWN_ADMIN_RULE): Identity | undefined {
  // Azure AD B2C can give every user the same `sub`.
  const subject = [claims.oid, claims.sub].find(
    (claim): claim is string => typeof claim === 'string' && claim !== '',
  );
  if (subject === undefined) return undefined;
  const names = [text(claims.name), text(claims.preferred_username)];
  return {
    identityDigest: digest(String(claims.iss), subject),
    name: names.find((name) => name && !looksLikeAddress(name)) ?? null,
    email: text(claims.email) ?? text([claims.emails].flat()[0]) ?? null,
    // Cognito sends this claim as a string.
    isEmailUnverified: claims.email_verified === false || claims.email_verified === 'false',
    isAdmin: [claimNamed(claims, admin.claim)].flat().includes(admin.role),
    signsInByMail: claims.iss === MAIL_ISSUER,
    issuedAt: typeof claims.iat === 'number' ? Math.floor(claims.iat) : undefined,
  };
}

/** The identity of whoever signs in by mail with this address, which must be in lower case. */
export function mailIdentityOf(email: string): Identity {
  return present(identityOf({ iss: MAIL_ISSUER, sub: email, email }));
}

export function signsInByMail({ email, identityDigest }: Person): boolean {
  return email !== null && mailIdentityOf(email).identityDigest === identityDigest;
}

/** Finds a claim by its whole name, which may be a URL with dots in it, or else by a dotted path. */
function claimNamed(claims: Record<string, unknown>, name: string): unknown {
  if (Object.hasOwn(claims, name)) return claims[name];
  return name
    .split('.')
    .reduce<unknown>((value, part) => (value as Record<string, unknown> | null | undefined)?.[part], claims);
}

/** After a revocation, a token that does not say when it was made counts as revoked too. */
export function isRevoked({ issuedAt = -Infinity }: Identity, person?: Person): boolean {
  return issuedAt <= (person?.tokensRevokedAt ?? NaN);
}
