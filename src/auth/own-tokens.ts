import type { JWTPayload } from 'jose';

// Never change these values. They are in every token that was given out, and the issuer is part of a person's identity.
export const OWN_ISSUER = 'coding-events';
/** People who sign in by mail have their own issuer, so they are never confused with a `USER` of the command line. */
export const MAIL_ISSUER = 'coding-events/mail';
const OWN_AUDIENCE = 'coding-events-api';
export const OWN_ALGORITHM = 'HS256';

export interface TokenRequest {
  user: string;
  /** The default is `user`. With null, the stored name stays. */
  name?: string | null;
  email?: string;
  admin?: boolean;
  seconds: number;
  issuer?: string;
  /** In seconds. The default is now. */
  issuedAt?: number;
}

export async function signOwnToken(
  secret: string,
  { user, name, email, admin, seconds, issuer = OWN_ISSUER, issuedAt }: TokenRequest,
): Promise<string> {
  const { SignJWT } = await import('jose');
  const now = issuedAt ?? Math.floor(Date.now() / 1000);
  return new SignJWT({
    name: name === undefined ? user : (name ?? undefined),
    email,
    roles: admin ? ['admin'] : undefined,
  })
    .setProtectedHeader({ alg: OWN_ALGORITHM, typ: 'JWT' })
    .setSubject(user)
    .setIssuer(issuer)
    .setAudience(OWN_AUDIENCE)
    .setIssuedAt(now)
    .setExpirationTime(now + seconds)
    .sign(Buffer.from(secret));
}

/** Loads the library and imports the key only once, because each step costs more than checking a signature. */
export async function createOwnTokenCheck(secret: string): Promise<(token: string) => Promise<JWTPayload>> {
  const { jwtVerify } = await import('jose');
  const key = await crypto.subtle.importKey(
    'raw',
    Buffer.from(secret),
    { name: 'HMAC', hash: 'SHA-256' },
    false,
    ['verify'],
  );
  const checks = {
    algorithms: [OWN_ALGORITHM],
    issuer: [OWN_ISSUER, MAIL_ISSUER],
    audience: OWN_AUDIENCE,
    requiredClaims: ['exp'],
  };
  return async (token) => (await jwtVerify(token, key, checks)).payload;
}
