import { decodeJwt } from 'jose';
import { SignInService } from '../../src/sign-in/sign-in.service';
import { Callers } from '../../src/auth/callers';
import { Mailer } from '../../src/mail/sending/mailer';
import { PendingSignIns } from '../../src/sign-in/pending-sign-ins';
import { type Community, DAY, MEETUP, startCommunity } from '../mail/community';
import { codeIn } from '../mail/mail-server';
import { badFieldsOf, countStatuses, times } from '../support/client';
import { type Service, startService } from '../support/site';
import { tokenFor } from '../support/tokens';
import { eventually, skipAhead } from '../support/waiting';

let { site, api, mail, person } = {} as Community;
let second: Service;
beforeAll(async () => {
  ({ site, api, mail, person } = await startCommunity({
    SIGN_IN: 'email',
    TRUST_PROXY: '1',
    ADMINS: 'chair@example.com, Boss@Example.com',
  }));
  second = await site.start({ ADMINS: 'chair@example.com' });
});

const either = (index: number) => [api, second][index % 2];
const ask = (email: unknown, index = 0, headers = {}) =>
  either(index).post('/api/sign-in', { email }, headers);
const codeFor = async (email: string) => codeIn(await mail.next(email.toLowerCase(), () => ask(email)));
const trade = (email: string, code: string, index = 1, more = {}) =>
  either(index).post('/api/tokens', { email, code, ...more });
const signInAs = async (email: string, more = {}) =>
  api.as((await trade(email, await codeFor(email), 1, more)).body.token);
const keyIn = ({ text }) => /\b\d{8}\b[^]*?([\w-]{32,})/.exec(text)?.[1] as string;
const from = (address: string) => ({ 'x-forwarded-for': address });
const WRONG = 'wrong';

it('mails eight digits, and trades them for a token of 30 days, on any instance', async () => {
  const email = 'ann@example.com';
  let asked;
  const got = await mail.next(email, async () => (asked = await ask(email)));
  expect([asked.status, asked.text]).toEqual([202, '']);
  expect(got).toMatchObject({ recipients: [email], html: false, attachments: [] });

  const { status, body, headers } = await trade(email, ` ${codeIn(got)}\n`, 1, { name: 'Ann' });
  expect([status, Object.keys(body), headers['cache-control']]).toEqual([
    201,
    ['token', 'expiresAt'],
    'no-store',
  ]);
  expect((Date.parse(body.expiresAt) - Date.now()) / DAY).toBeCloseTo(30, 2);
  expect(decodeJwt(body.token).exp).toBeCloseTo(Date.parse(body.expiresAt) / 1000, -1);
  expect(await api.as(body.token).read('/api/me')).toMatchObject({ username: 'Ann', email, isAdmin: false });
});

it('takes an address in any case for one person, who is not a USER of the command', async () => {
  const first = await (await signInAs("Ben.O'Hara+rust@Example.COM", { name: 'Ben' })).read('/api/me');
  const email = "ben.o'hara+rust@example.com";
  expect(await (await signInAs(email)).read('/api/me')).toEqual({ ...first, email, username: 'Ben' });
  expect((await (await person(email, { email })).read('/api/me')).id).not.toBe(first.id);
});

it('lets only trusted people create, and anyone join', async () => {
  const [cy, admin] = [await signInAs('cy@example.com'), await person('admin', { admin: true })];
  const { id, username } = await cy.read('/api/me');
  expect(username).toBe(`user-${id}`);
  expect((await cy.post('/api/events', MEETUP)).status).toBe(403);
  const { links } = await admin.createEvent(MEETUP);
  expect((await mail.next('cy', () => cy.post(links.members))).subject).toContain('You have a seat');
  await admin.patch(`/api/people/${id}`, { standing: 'trusted' });
  expect((await cy.post('/api/events', MEETUP)).status).toBe(201);
});

it('makes admins of those in ADMINS who sign in by mail, for as long as they are on the list', async () => {
  const email = 'boss@example.com';
  const { token } = (await trade(email, await codeFor(email))).body;
  expect(await api.as(token).read('/api/me')).toMatchObject({ isAdmin: true, mayCreate: true });
  expect((await api.as(token).get('/api/people')).status).toBe(200);
  expect((await second.as(token).get('/api/people')).status).toBe(403);
  for (const other of [await person(email, { email }), await signInAs('boss+x@example.com')])
    expect((await other.read('/api/me')).isAdmin).toBe(false);
});

it('refuses ADMINS that is no list of addresses, without repeating it', async () => {
  const failure = await site.settings({ ADMINS: 'a@example.com, Sam <sam@example.com>' }).catch(String);
  expect(failure).toMatch(/ADMINS.*entry 2/);
  expect(failure).not.toContain('@');
});

describe('a username', () => {
  const nameOf = async (client) => (await client.read('/api/me')).username;

  it('can be changed, and neither an earlier token nor signing in again undoes that', async () => {
    const email = 'rename@example.com';
    const client = await signInAs(email, { name: 'Before' });
    expect((await client.patch('/api/me', { username: ' After ' })).body.username).toBe('After');
    expect(await nameOf(client)).toBe('After');
    expect(await nameOf(await signInAs(email))).toBe('After');
    expect(await nameOf(await signInAs(email, { name: 'Typed anew' }))).toBe('Typed anew');
    expect(await nameOf(client)).toBe('Typed anew');
  });

  it('is refused if it is empty, long, an address or no line of text, and then nothing changes', async () => {
    const client = await signInAs('badname@example.com', { name: 'Good' });
    for (const username of ['', ' ', 'x'.repeat(101), 'me@example.com', 'a\nb', 'a\0', 7, null])
      expect(badFieldsOf(await client.patch('/api/me', { mail: false, username }))).toEqual(['Username']);
    expect(await client.read('/api/me')).toMatchObject({ username: 'Good', mail: true });
  });

  it('stays as its token says for anyone else', async () => {
    const client = await person('tokened');
    expect((await client.patch('/api/me', { username: 'Other' })).body.username).toBe('tokened');
  });
});

it('gives a token that works straight after a revocation', async () => {
  await (await signInAs('again@example.com')).delete('/api/me/tokens');
  expect((await (await signInAs('again@example.com')).get('/api/me')).status).toBe(200);
});

it('turns a token into a caller for a module, and renews it only while it is good and over a day old', async () => {
  const email = 'renew@example.com';
  const { token } = (await trade(email, await codeFor(email), 0, { name: 'Ren' })).body;
  const [service, callers] = [api.app.get(SignInService), api.app.get(Callers)];
  expect(await service.renew(token)).toBeUndefined();
  const byCommand = await tokenFor(email, { email, seconds: 9 * 86_400 });
  skipAhead(2 * DAY);
  expect(await service.renew(byCommand)).toBeUndefined();
  const renewed = (await service.renew(token)) as { token: string; expiresAt: string };
  expect((Date.parse(renewed.expiresAt) - Date.now()) / DAY).toBeCloseTo(30, 2);
  expect(await callers.fromToken(renewed.token)).toMatchObject({
    person: { email, name: 'Ren' },
    isAdmin: false,
  });

  await api.as(token).delete('/api/me/tokens');
  await expect(service.renew(token)).rejects.toMatchObject({ status: 401 });
  await expect(callers.fromToken(renewed.token)).rejects.toMatchObject({ status: 401 });
});

it('mails a code to someone who has stopped mail, and answers alike if the server refuses it', async () => {
  await (await signInAs('di@example.com')).patch('/api/me', { mail: false });
  expect(await codeFor('di@example.com')).toMatch(/^\d{8}$/);
  mail.answer = () => 550;
  expect(await ask('nobody@example.com')).toMatchObject({ status: 202, text: '' });
  await eventually(() => mail.tries.includes('nobody@example.com'));
  mail.answer = () => 250;
});

it('counts a mail against the address if its recipient was refused, but not if it could not be sent at all', async () => {
  const client = from('192.0.2.204');
  const isReleased = async () =>
    (await site.sql('SELECT id FROM sign_in_codes WHERE limit_mac IS NULL')).length === 5;
  // Mail of earlier tests may still be on its way, so only these two addresses are made to fail.
  mail.answer = (address) => (address === 'refused@example.com' ? '550 5.1.1' : 250);
  await times(5, () => ask('refused@example.com', 0, client));
  await eventually(() => mail.tries.filter((address) => address === 'refused@example.com').length === 5);

  const mailer = api.app.get(Mailer);
  const send = mailer.send.bind(mailer);
  const broken = jest
    .spyOn(mailer, 'send')
    .mockImplementation((one) =>
      one.to === 'unsent@example.com' ? Promise.reject(new Error('broken')) : send(one),
    );
  await times(5, () => ask('unsent@example.com', 0, client));
  await eventually(isReleased);
  broken.mockRestore();
  expect((await ask('unsent@example.com', 0, client)).status).toBe(202);
  expect((await ask('refused@example.com', 0, client)).status).toBe(429);
});

it('tries again if the server asks for that', async () => {
  const statuses = [451];
  mail.answer = () => statuses.shift() ?? 250;
  expect((await trade('grey@example.com', await codeFor('grey@example.com'))).status).toBe(201);
  expect(statuses).toEqual([]);
});

it.each(
  [
    ...['', 'ann', 'ann@', '@example.com', 'ann@example', 'a..b@example.com', 'ann@-example.com'],
    ...['Ann <ann@example.com>', '"ann"@example.com', 'ann(x)@example.com', 'a@b.com@example.com'],
    ...['a@example.com,b@example.com', 'ann@example.com\r\nBcc: b@example.com', 'ann@example.com\n'],
    ...['\u212Aim@example.com', 'ann@exämple.com', 'ann@[127.0.0.1]', `${'a'.repeat(65)}@example.com`],
    ...['ann@127.0.0.1', 'ann@0x7f.1', [['ann@example.com']], 7, null],
  ].map((email) => [email]),
)('refuses the address %j', async (email) => {
  const response = await ask(email);
  expect([response.status, badFieldsOf(response)]).toEqual([400, ['Email']]);
  expect(response.text).not.toContain('@');
});

describe('a code', () => {
  it('works once, also when tried at once on two instances, and only for its address', async () => {
    const code = await codeFor('once@example.com');
    await codeFor('other@example.com');
    expect((await trade('other@example.com', code)).status).toBe(401);
    const responses = await times(10, (index) => trade('once@example.com', code, index));
    expect(countStatuses(responses)).toEqual({ 201: 1, 401: 9 });
  });

  it.each([
    [4, 201],
    [5, 401],
  ])('after %d wrong tries at once gives %d, as do the earlier codes', async (tries, status) => {
    const email = `tries${tries}@example.com`;
    const codes = [await codeFor(email), await codeFor(email)];
    expect(countStatuses(await times(tries, (index) => trade(email, WRONG, index)))).toEqual({ 401: tries });
    for (const code of codes) expect((await trade(email, code)).status).toBe(status);
    expect((await trade(email, await codeFor(email))).status).toBe(201);
  });

  it('is stored neither itself nor with its address, and is worthless under another secret', async () => {
    const code = await codeFor('stored@example.com');
    const rows = await site.sql(
      'SELECT address_mac, client_mac, code_mac, key_mac, limit_mac, sealed FROM sign_in_codes',
    );
    const stored = JSON.stringify([rows, await site.sql('SELECT notice FROM outbox')]);
    expect(stored).not.toMatch(new RegExp(`${code}|@|127\\.0`));
    const rotated = await site.start({ AUTH_SECRET: 'another secret, which is just as long as it must be' });
    expect((await rotated.post('/api/tokens', { email: 'stored@example.com', code })).status).toBe(401);
    expect((await trade('stored@example.com', code)).status).toBe(201);
  });
});

describe('a key', () => {
  it('works once in place of the code, for its own address, and ends the code of its mail', async () => {
    const email = 'key@example.com';
    const got = await mail.next(email, () => ask(email));
    expect((await trade('ann@example.com', keyIn(got))).status).toBe(401);
    const responses = await times(6, (index) => trade(email, keyIn(got), index));
    expect(countStatuses(responses)).toEqual({ 201: 1, 401: 5 });
    expect((await trade(email, codeIn(got))).status).toBe(401);

    const other = await mail.next(email, () => ask(email));
    expect((await trade(email, codeIn(other))).status).toBe(201);
    expect((await trade(email, keyIn(other))).status).toBe(401);
  });

  it('lets in someone whose limit and codes another has used up, as the 429 says', async () => {
    const email = 'target@example.com';
    await times(5, (index) => ask(email, index, from('192.0.2.66')));
    await times(6, (index) => trade(email, WRONG, index));
    expect(await ask(email)).toMatchObject({
      status: 429,
      text: expect.stringMatching(/key .* still works/),
    });
    const got = await eventually(() => mail.to(email)[4]);
    expect((await trade(email, codeIn(got))).status).toBe(401);
    expect((await trade(email, keyIn(got))).status).toBe(201);
    expect((await ask(email)).status).toBe(202);
  });
});

it('counts no request that was used, against the address or the client', async () => {
  const room = from('192.0.2.200');
  await times(59, (index) => ask(`room${index}@example.com`, index, room));
  const email = 'regular@example.com';
  for (let turn = 0; turn < 7; turn++) {
    const got = await mail.next(email, () => ask(email, turn, room));
    expect((await ask('latecomer@example.com', turn, room)).status).toBe(429);
    expect((await trade(email, turn % 2 ? codeIn(got) : keyIn(got))).status).toBe(201);
  }
});

it('gives the new +tag addresses of a mailbox one limit, apart from known ones and the bare address', async () => {
  await trade('box+known@example.com', await codeFor('box+known@example.com'));
  const client = from('192.0.2.201');
  const responses = await times(7, (index) => ask(`box+${index}+x@example.com`, index, client));
  expect(countStatuses(responses)).toEqual({ 202: 5, 429: 2 });
  for (const email of ['box@example.com', 'box+known@example.com', 'box+1@example.org'])
    expect((await ask(email, 0, client)).status).toBe(202);
});

describe('a request with an intent', () => {
  const intent = { name: 'Typed Name', answers: { diet: 'vegan' } };
  const service = (index: number) => either(index).app.get(SignInService);
  const request = (email: string) =>
    mail.next(email.trim().toLowerCase(), () => service(0).request({ email, client: '192.0.2.202', intent }));

  it('keeps the intent out of the mail and unreadable in the database, and shows it until the key is used', async () => {
    const got = await request(' Intent@example.com ');
    const [email, key] = ['intent@example.com', keyIn(got)];
    const stored = JSON.stringify(await site.sql('SELECT * FROM sign_in_codes'));
    expect(got.text + stored).not.toMatch(/Typed|vegan|intent@/);
    expect(stored).not.toContain(key);

    await expect(service(1).keyFor(email, WRONG)).rejects.toMatchObject({ status: 401 });
    expect(await service(1).keyFor(email, codeIn(got))).toBe(key);
    for (const index of [0, 1]) expect(await service(index).peek(key)).toEqual({ email, intent });
    const redeemed = await service(1).redeem(key);
    expect(redeemed.intent).toEqual(intent);
    expect(await api.as(redeemed.token).read('/api/me')).toMatchObject({ email });
    expect(await service(0).peek(key)).toBeUndefined();
    await expect(service(0).redeem(key)).rejects.toMatchObject({ status: 401 });
  });

  it('can name a newcomer without replacing a stored name', async () => {
    for (const name of ['First', 'Second']) {
      const { token } = await service(0).redeem(keyIn(await request('named@example.com')), {
        name,
        keepName: true,
      });
      expect((await api.as(token).read('/api/me')).username).toBe('First');
    }
  });

  it('is refused for a bad address or an oversized intent', async () => {
    for (const bad of [
      { email: 'a@example.com,b@example.com' },
      { email: 'a@example.com', intent: 'x'.repeat(40_000) },
    ])
      await expect(service(0).request({ client: '', ...bad })).rejects.toMatchObject({ status: 400 });
  });
});

it('gives an address five codes an hour, and a client 60', async () => {
  const responses = await times(8, (index) => ask('Eager@example.com', index, from(`192.0.2.${index}`)));
  expect(countStatuses(responses)).toEqual({ 202: 5, 429: 3 });
  const wait = responses.find(({ status }) => status === 429)?.headers['retry-after'];
  expect(Number(wait) / 3600).toBeCloseTo(1, 1);

  const many: { status: number }[] = [];
  for (let at = 0; at < 62; at++) many.push(await ask(`many${at}@example.com`, at, from(`2001:db8::${at}`)));
  expect(countStatuses(many)).toEqual({ 202: 60, 429: 2 });
  expect((await ask('many61@example.com', 0, from('2001:db8:1::1'))).status).toBe(202);
  await eventually(() => mail.to('many61').length && mail.to('many58').length);
  expect(mail.to('eager')).toHaveLength(5);
});

it('is not blocked by requests that a wrong clock has dated in the future', async () => {
  const email = 'future@example.com';
  const client = from('192.0.2.203');
  await times(5, (index) => ask(email, index, client));
  await site.sql(`UPDATE sign_in_codes SET created_at = created_at + ${DAY}`);
  expect((await ask(email, 0, client)).status).toBe(202);
  await site.sql('DELETE FROM sign_in_codes');
});

it('ends a code after ten minutes and a key after an hour, when the request is pruned', async () => {
  const email = 'late@example.com';
  const mails: { text: string }[] = [];
  while (mails.length < 5) mails.push(await mail.next(email, () => ask(email)));
  const statusAfter = async (minutes: number, code: string) => {
    skipAhead(minutes * 60_000);
    await api.app.get(PendingSignIns).prune();
    return (await trade(email, code)).status;
  };
  expect(await statusAfter(9, codeIn(mails[0]))).toBe(201);
  expect(await statusAfter(1, codeIn(mails[1]))).toBe(401);
  expect(await statusAfter(49, keyIn(mails[1]))).toBe(201);
  expect(await statusAfter(1, keyIn(mails[2]))).toBe(401);
  expect(await site.sql('SELECT id FROM sign_in_codes')).toEqual([]);
});

it('answers 404 on both routes when it is off, whatever is sent', async () => {
  const off = await startService(mail.env);
  for (const path of ['/api/sign-in', '/api/tokens'])
    for (const body of [{ email: 'ann@example.com', code: '12345678' }, {}])
      expect(await off.post(path, body)).toMatchObject({
        status: 404,
        text: expect.stringContaining('SIGN_IN'),
      });
});
