import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { signOwnToken } from '../../dist/auth/own-tokens.js';
import { timeRequest } from './measure.mjs';

const PEOPLE = 500;
const AUDIENCE = 'events';
const DAY_SECONDS = 86_400;
/** The rate limiter is on, but its limit is never reached. */
const LIMITER = { RATE_LIMIT: '1000000000' };

const people = Array.from({ length: PEOPLE }, (_, index) => ({
  user: `person-${index}`,
  email: `person-${index}@example.com`,
}));

/** The production set-up: the settings, and a token for each person. */
export async function ownTokens() {
  const AUTH_SECRET = randomBytes(32).toString('hex');
  const tokens = people.map((person) => signOwnToken(AUTH_SECRET, { ...person, seconds: DAY_SECONDS }));
  return { env: { AUTH_SECRET, ...LIMITER }, tokens: await Promise.all(tokens) };
}

/** Like `ownTokens`, but with RS256 tokens from an OpenID provider inside this process. */
export async function providerTokens() {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const keys = [{ ...(await exportJWK(publicKey)), kid: 'one' }];
  const server = createServer((_request, response) =>
    response.end(JSON.stringify({ issuer, jwks_uri: `${issuer}/keys`, keys })),
  );
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const tokens = people.map(({ user, email }) =>
    new SignJWT({ iss: issuer, aud: AUDIENCE, sub: user, name: user, email })
      .setProtectedHeader({ alg: 'RS256', kid: 'one' })
      .setIssuedAt()
      .setExpirationTime('1d')
      .sign(privateKey),
  );
  return {
    env: {
      AUTH_DISCOVERY_URL: `${issuer}/.well-known/openid-configuration`,
      AUTH_AUDIENCE: AUDIENCE,
      ...LIMITER,
    },
    tokens: await Promise.all(tokens),
  };
}

/** Sends one request for each person beforehand, because a person's first request stores that person. */
export async function introduce(service, { tokens }) {
  for (const token of tokens)
    await timeRequest(service.url, { path: '/api/me', headers: { authorization: `Bearer ${token}` } });
  return service;
}

/** Gives each request the token of a random person. */
export function signed(requestFor, { tokens }) {
  let seed = 1;
  return (share) => {
    const request = requestFor(share);
    seed = (seed * 48_271) % 2_147_483_647;
    return { ...request, headers: { ...request.headers, authorization: `Bearer ${tokens[seed % PEOPLE]}` } };
  };
}
