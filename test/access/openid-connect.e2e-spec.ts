import { SignJWT } from 'jose';
import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { OAuth2Issuer, OAuth2Service } from 'oauth2-mock-server';
import { onCleanup } from '../support/cleanup';
import { countStatuses, times } from '../support/client';
import { type Service, startService } from '../support/site';
import { AUTH_SECRET, tokenFor } from '../support/tokens';
import { eventually, skipAhead } from '../support/waiting';

const MINUTE = 60_000;

async function startProvider() {
  const provider = {
    issuer: new OAuth2Issuer(),
    requests: 0,
    isAway: false,
    discovery: undefined as unknown,
  };
  const server = createServer((request, response) => {
    provider.requests++;
    if (provider.isAway) request.destroy();
    else if (provider.discovery && request.url?.includes('well-known'))
      response.end(JSON.stringify(provider.discovery));
    else new OAuth2Service(provider.issuer).requestHandler(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanup(() => server.close().closeAllConnections());
  provider.issuer.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await provider.issuer.keys.generate('RS256', { kid: 'first' });
  return provider;
}

let provider: Awaited<ReturnType<typeof startProvider>>;
let api: Service;
beforeEach(async () => {
  provider = await startProvider();
  api = await startTrusting();
});

function startTrusting(env = {}) {
  const AUTH_DISCOVERY_URL = `${provider.issuer.url}/.well-known/openid-configuration?p=B2C_1_signin`;
  return startService({
    AUTH_DISCOVERY_URL,
    AUTH_AUDIENCE: 'events',
    AUTH_SECRET,
    LOG_LEVEL: 'silent',
    ...env,
  });
}

function issue(claims = {}, { kid = 'first', header = {}, issuer = provider.issuer } = {}) {
  return issuer.buildToken({
    kid,
    expiresIn: 86_400,
    scopesOrTransform(tokenHeader, payload) {
      Object.assign(tokenHeader, header);
      Object.assign(payload, { sub: 'sam', aud: 'events', ...claims });
    },
  });
}

const statusOf = async (token: string | Promise<string>) => (await api.as(await token).get('/api/me')).status;

it('takes the provider’s tokens beside its own, as other people', async () => {
  const [theirs, ours] = [api.as(await issue({ roles: ['admin'] })), api.as(await tokenFor('sam'))];
  expect((await theirs.read('/api/me')).id).not.toBe((await ours.read('/api/me')).id);
  expect((await theirs.delete((await ours.createEvent()).links.self)).status).toBe(204);
});

it.each([
  ['cognito:groups', { 'cognito:groups': ['members', 'staff'] }],
  ['https://example.org/roles', { 'https://example.org/roles': 'staff' }],
  ['realm_access.roles', { realm_access: { roles: ['staff'] } }],
])('finds admins by the claim %s, and by that alone', async (AUTH_ROLES_CLAIM, claims) => {
  const service = await startTrusting({ AUTH_ROLES_CLAIM, AUTH_ADMIN_ROLE: 'staff' });
  const isAdmin = async (token) => (await service.as(await token).read('/api/me')).isAdmin;
  expect(await isAdmin(issue(claims))).toBe(true);
  expect(await isAdmin(issue({ roles: ['admin', 'staff'], realm_access: null }))).toBe(false);
  expect(await isAdmin(issue({ [AUTH_ROLES_CLAIM]: ['admin'] }))).toBe(false);
  expect(await isAdmin(tokenFor('operator', { admin: true }))).toBe(true);
});

it.each(['EdDSA', 'Ed25519'])('takes the algorithm %s', async (alg) => {
  const { privateKey } = generateKeyPairSync('ed25519');
  jest
    .spyOn(provider.issuer.keys, 'toJSON')
    .mockReturnValue([{ ...createPublicKey(privateKey).export({ format: 'jwk' }), kid: 'edwards', alg }]);
  const token = new SignJWT({ sub: 'sam', aud: 'events', iss: provider.issuer.url })
    .setProtectedHeader({ alg, kid: 'edwards' })
    .setExpirationTime('1h')
    .sign(privateKey);
  expect(await statusOf(token)).toBe(200);
});

it('explains why Entra’s address for many tenants cannot work', async () => {
  const token = await issue();
  provider.discovery = {
    issuer: 'https://login.example/{tenantid}/v2.0',
    jwks_uri: `${provider.issuer.url}/jwks`,
  };
  expect((await api.as(token).get('/api/me')).body.message).toContain("your tenant's id");
});

it('gives 401 for each kind of bad token', async () => {
  const now = Math.floor(Date.now() / 1000);
  const claims = { sub: 'sam', aud: 'events', iss: provider.issuer.url, exp: now + 600 };
  const impostor = (await startProvider()).issuer;
  const publicKey = createPublicKey({ key: provider.issuer.keys.toJSON()[0], format: 'jwk' }).export({
    type: 'spki',
    format: 'pem',
  });
  const [, payload] = (await issue()).split('.');
  const tokens = {
    none: `${Buffer.from('{"alg":"none"}').toString('base64url')}.${payload}.`,
    wrongKey: issue(claims, { issuer: impostor }),
    publicKeyAsSecret: new SignJWT(claims)
      .setProtectedHeader({ alg: 'HS256', kid: 'first' })
      .sign(Buffer.from(publicKey)),
    wrongIssuer: issue({ iss: impostor.url }),
    ownIssuer: issue({ iss: 'coding-events' }),
    wrongAudience: issue({ aud: 'other' }),
    expired: issue({ exp: now - 1 }),
    notYetValid: issue({ nbf: now + 600 }),
    noExpiry: issue({ exp: undefined }),
  };
  for (const [kind, token] of Object.entries(tokens))
    expect([kind, await statusOf(token)]).toEqual([kind, 401]);
  expect(await statusOf(issue())).toBe(200);
});

it('takes a new key at first sight, and drops a withdrawn one after ten minutes', async () => {
  const old = await issue();
  expect(await statusOf(old)).toBe(200);
  await provider.issuer.keys.generate('ES256', { kid: 'second' });
  expect(await statusOf(issue({}, { kid: 'second' }))).toBe(200);

  provider.issuer = Object.assign(new OAuth2Issuer(), { url: provider.issuer.url });
  await provider.issuer.keys.generate('RS256', { kid: 'third' });
  provider.requests = 0;
  skipAhead(9 * MINUTE);
  expect([await statusOf(old), provider.requests]).toEqual([200, 0]);
  skipAhead(2 * MINUTE);
  expect(await statusOf(old)).toBe(401);
});

it('goes on with cached keys through an outage, gives 503 for the rest, and recovers', async () => {
  expect(await statusOf(issue())).toBe(200);
  provider.isAway = true;
  await provider.issuer.keys.generate('RS256', { kid: 'second' });
  const [cached, unknown] = [await issue(), await issue({}, { kid: 'second' })];
  skipAhead(60 * MINUTE);
  expect(await statusOf(cached)).toBe(200);
  expect(await api.as(unknown).get('/api/me')).toMatchObject({
    status: 503,
    headers: { 'retry-after': '2' },
  });
  expect((await api.get('/api/events')).status).toBe(200);

  provider.isAway = false;
  await eventually(async () => (await statusOf(unknown)) === 200);
});

it('does not pass a flood of unknown key ids on to the provider', async () => {
  const [, payload, signature] = (await issue()).split('.');
  const withKeyId = (kid) =>
    `${Buffer.from(JSON.stringify({ alg: 'RS256', kid })).toString('base64url')}.${payload}.${signature}`;
  jest.spyOn(Date, 'now').mockReturnValue(Date.now());
  for (let wave = 0; wave < 20; wave++)
    expect(
      countStatuses(await times(10, (index) => api.as(withKeyId(`${wave}-${index}`)).get('/api/me'))),
    ).toEqual({ 401: 10 });
  // Three fetches, each of the discovery document and of the keys.
  expect(provider.requests).toBe(6);
  expect(await statusOf(issue())).toBe(200);
});

it('refuses plain HTTP beyond loopback', async () => {
  await expect(
    startService({ AUTH_DISCOVERY_URL: 'http://login.example.com/', AUTH_AUDIENCE: 'events' }),
  ).rejects.toThrow('https://');
});
