import { decodeJwt, SignJWT, UnsecuredJWT } from 'jose';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { type Service, Site, startService } from '../support/site';
import { AUTH_SECRET, tokenFor } from '../support/tokens';
import { skipAhead } from '../support/waiting';

const NOW = Math.floor(Date.now() / 1000);
const GOOD = { sub: 'sam', iss: 'coding-events', aud: 'coding-events-api', exp: NOW + 3600 };
const ORDINARY = { isAdmin: false, mayCreate: true, mail: true, following: false };
const sign = (claims, secret = AUTH_SECRET, alg = 'HS256') =>
  new SignJWT({ ...GOOD, ...claims }).setProtectedHeader({ alg }).sign(Buffer.from(secret));

let api: Service;
beforeAll(async () => (api = await startService({ AUTH_SECRET })));

it('takes a good token, with the scheme in any letter case', async () => {
  expect((await api.get('/api/me', { authorization: `bearer ${await sign({})}` })).status).toBe(200);
});

it.each([
  ['alg: none', async () => new UnsecuredJWT(GOOD).encode(), 'not signed'],
  ['a wrong key', () => sign({}, 'x'.repeat(64)), 'not signed'],
  ['another algorithm', () => sign({}, AUTH_SECRET, 'HS512'), 'not signed'],
  ['a wrong issuer', () => sign({ iss: 'other' }), 'another issuer'],
  ['a wrong audience', () => sign({ aud: 'other' }), 'another audience'],
  ['an expiry in the past', () => sign({ exp: NOW - 1 }), 'has expired'],
  ['a start in the future', () => sign({ nbf: NOW + 600 }), 'not valid yet'],
  ['no expiry', () => sign({ exp: undefined }), 'no expiry'],
  ['no subject', () => sign({ sub: undefined }), 'names nobody'],
])('gives 401 for a token with %s, on public routes too', async (_what, make, reason) => {
  for (const path of ['/api/me', '/api/events']) {
    expect(await api.as(await make()).get(path)).toMatchObject({
      status: 401,
      headers: { 'www-authenticate': expect.stringMatching(/^Bearer/) },
      body: { message: expect.stringContaining(reason) },
    });
  }
});

it.each([
  [
    { name: 'Sam', preferred_username: 'sammy', email: 'a@example.com', emails: ['b@example.com'] },
    'Sam',
    'a@example.com',
  ],
  [{ preferred_username: 'sammy', emails: ['b@example.com', 'c@example.com'] }, 'sammy', 'b@example.com'],
  [{ name: 'a@example.com', preferred_username: 'sammy' }, 'sammy', null],
  [{ name: 5, preferred_username: 'Sam <a@example.com>' }, 'user-ID', null],
])('reads %j as %s with the address %s', async (claims, username, email) => {
  const me = await api.as(await sign({ sub: randomUUID(), ...claims })).read('/api/me');
  expect(me).toEqual({ id: me.id, username: username.replace('ID', me.id), email, ...ORDINARY });
});

it('keeps the stored name and address where a token has none, and takes new ones', async () => {
  const meAs = async (claims) => api.as(await sign({ sub: 'terse', ...claims })).read('/api/me');
  const first = await meAs({ name: 'Terse', email: 'terse@example.com' });
  expect(await meAs({})).toEqual(first);
  expect(await meAs({ name: 'Renamed' })).toEqual({ ...first, username: 'Renamed' });
});

it('refuses a token once it has expired, though it has just passed', async () => {
  const brief = api.as(await sign({ exp: Math.floor(Date.now() / 1000) + 100 }));
  const statuses = () =>
    Promise.all(['/api/me', '/api/events'].map(async (path) => (await brief.get(path)).status));
  expect(await statuses()).toEqual([200, 200]);
  skipAhead(100_000);
  expect(await statuses()).toEqual([401, 401]);
});

it('tells people apart by oid, else by sub, and never by name or address', async () => {
  const idOf = async (claims) =>
    (await api.as(await sign({ name: 'Twin', email: 'twin@example.com', ...claims })).read('/api/me')).id;
  expect(await idOf({ oid: 'a', sub: 'one' })).toBe(await idOf({ oid: 'a', sub: 'two' }));
  expect(
    new Set([
      await idOf({ oid: 'a' }),
      await idOf({ oid: 'b' }),
      await idOf({ sub: 'c' }),
      await idOf({ sub: 'C' }),
    ]).size,
  ).toBe(4);
});

it('makes one person from many first requests at once', async () => {
  const newcomer = api.as(await tokenFor('newcomer'));
  const answers = await Promise.all(Array.from({ length: 20 }, () => newcomer.read('/api/me')));
  expect(new Set(answers.map(({ id }) => id)).size).toBe(1);
});

describe('the commands', () => {
  it('lead from open mode to tokens, where older events have no owner and only an admin manages them', async () => {
    const site = await Site.create();
    const { links } = await (await site.start()).createEvent();
    expect(await site.run(['token', 'sam'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('auth init'),
    });

    const init = await site.run(['auth', 'init']);
    const secret = (await site.settings()).AUTH_SECRET as string;
    expect(init.stdout).not.toContain(secret);
    await site.run(['auth', 'init']);
    expect((await site.settings()).AUTH_SECRET).toBe(secret);

    const sam = await site.run(['token', 'sam']);
    const boss = await site.run([
      'token',
      'boss',
      '--admin',
      '--name',
      'The Boss',
      '--email',
      'boss@example.com',
      '--expires',
      '2h',
    ]);
    expect(sam).toEqual({ status: 0, stdout: expect.stringMatching(/^[\w.-]+\n$/), stderr: '' });
    const lifeOf = ({ stdout }) =>
      Number(decodeJwt(stdout.trim()).exp) - Number(decodeJwt(stdout.trim()).iat);
    expect([lifeOf(sam), lifeOf(boss)]).toEqual([30 * 86_400, 7200]);

    const closed = await site.start();
    const [asSam, asBoss] = [closed.as(sam.stdout.trim()), closed.as(boss.stdout.trim())];
    expect(await asSam.read('/api/me')).toEqual({ id: 1, username: 'sam', email: null, ...ORDINARY });
    expect(await asBoss.read('/api/me')).toEqual({
      id: 2,
      username: 'The Boss',
      email: 'boss@example.com',
      isAdmin: true,
      mayCreate: true,
      mail: true,
      following: false,
    });
    expect(await asBoss.read(links.members)).toEqual([]);
    expect([(await asSam.delete(links.self)).status, (await asBoss.delete(links.self)).status]).toEqual([
      403, 204,
    ]);
  });

  it('only print a secret with --print, which production needs', async () => {
    const site = new Site({ NODE_ENV: 'production' });
    expect(await site.run(['auth', 'init'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--print'),
    });
    const printed = await Promise.all([1, 2].map(() => site.run(['auth', 'init', '--print'])));
    expect(printed[0].stdout).toMatch(/^[\da-f]{96}\n$/);
    expect(printed[0].stdout).not.toBe(printed[1].stdout);
    expect(existsSync(site.path('.microsoft'))).toBe(false);
  });
});
