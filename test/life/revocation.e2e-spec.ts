import { SignJWT } from 'jose';
import { MAIL_ISSUER } from '../../src/auth/own-tokens';
import { EVENT, idsOf } from '../support/client';
import type { Service } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';
import { setClock, skipAhead } from '../support/waiting';
import { Community, type Person, statusOf } from './community';

const town = new Community();
let instances: Service[];
beforeAll(async () => {
  await town.start();
  instances = [town.api, await town.site.start()];
});

const statusesOf = (token: string) =>
  Promise.all(instances.map((api) => statusOf(api.as(token).get('/api/me'))));

it.each<[string, (person: Person) => Promise<{ status: number | null }>, number]>([
  ['an admin', ({ id }) => town.admin.delete(`/api/people/${id}/tokens`), 204],
  ['their holder', (person) => person.delete('/api/me/tokens'), 204],
  ['the command', ({ name }) => town.site.run(['auth', 'revoke', name]), 0],
])('lets %s end one person’s tokens on every instance at once', async (_who, revoke, success) => {
  const sam = await town.person();
  const event = await sam.createEvent();
  const [token, other] = [await tokenFor(sam.name), await tokenFor(town.admin.name)];
  expect(await statusesOf(token)).toEqual([200, 200]);

  expect((await revoke(sam)).status).toBe(success);
  expect(await statusesOf(token)).toEqual([401, 401]);
  expect(await sam.post('/api/events', EVENT)).toMatchObject({
    body: { message: 'the token has been revoked; get a new one' },
    headers: { 'www-authenticate': 'Bearer error="invalid_token"' },
  });
  expect(await sam.read(event.links.self)).toEqual(event);
  expect(await statusesOf(other)).toEqual([200, 200]);

  skipAhead(1000);
  expect(idsOf(await (await signIn(town.api, sam.name)).read('/api/me/events'))).toEqual([event.id]);
});

it('ends a token from that very second, and one that does not say when it was made', async () => {
  const sam = await town.person();
  const undated = await new SignJWT({ iss: 'coding-events', aud: 'coding-events-api', sub: sam.name })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('100y')
    .sign(Buffer.from(AUTH_SECRET));
  expect(await statusesOf(undated)).toEqual([200, 200]);

  const second = Math.ceil(Date.now() / 1000) * 1000;
  setClock(second);
  await sam.delete('/api/me/tokens');
  setClock(second + 999);
  expect(await statusesOf(await tokenFor(sam.name))).toEqual([401, 401]);
  setClock(second + 1000);
  expect(await statusesOf(await tokenFor(sam.name))).toEqual([200, 200]);
  expect(await statusesOf(undated)).toEqual([401, 401]);
});

it('binds an admin, and is not lifted by erasing oneself', async () => {
  const boss = await town.person('boss', { admin: true });
  await boss.delete('/api/me/tokens');
  skipAhead(1000);
  expect(await statusOf((await signIn(town.api, boss.name)).delete('/api/me'))).toBe(204);

  expect(await statusOf(boss.get('/api/people'))).toBe(401);
  expect(JSON.stringify(await town.site.sql('SELECT * FROM people'))).not.toContain(boss.name);
  expect(idsOf(await town.admin.read('/api/people')).filter((id) => id >= boss.id)).toEqual([]);
});

it('lets the command revoke a token that has never been used, with a warning', async () => {
  const token = await tokenFor('unseen');
  expect(await town.site.run(['auth', 'revoke', 'unseen'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('has never used a token here'),
  });
  expect(await statusesOf(token)).toEqual([401, 401]);
});

it('lets the command reach the person who signs in with an address, as well as that USER', async () => {
  const email = 'sam@example.com';
  const tokens = [await tokenFor(email, { email, issuer: MAIL_ISSUER }), await tokenFor('Sam@Example.com')];
  expect(await statusesOf(tokens[0])).toEqual([200, 200]);
  const { status, stderr } = await town.site.run(['auth', 'revoke', 'Sam@Example.com']);
  expect([status, stderr.includes('warning')]).toEqual([0, false]);
  for (const token of tokens) expect(await statusesOf(token)).toEqual([401, 401]);
});
