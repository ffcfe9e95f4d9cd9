import { signOwnToken } from '../../src/auth/own-tokens';

/** The samples hold codes and keys that only work with the settings under which they were made. */
export const SAMPLE_SETTINGS = {
  AUTH_SECRET: 'this-is-no-secret-and-only-opens-the-samples',
  SIGN_IN: 'email',
  OUTBOUND_ALLOW: '127.0.0.1',
  RATE_LIMIT: '0',
};

export function sampleToken(user: string) {
  const claims = { user, email: `${user}@example.com`, admin: user === 'admin', seconds: 86_400 };
  return signOwnToken(SAMPLE_SETTINGS.AUTH_SECRET, claims);
}
