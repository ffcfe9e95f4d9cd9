import { decodeJwt } from 'jose';
import { CodeUpkeep } from '../../src/sign-in/code-upkeep';
import { type Community, DAY, HOUR, MEETUP, startCommunity } from '../mail/community';
import { codeIn } from '../mail/mail-server';
import { badFieldsOf, countStatuses, times } from '../support/client';
import { type Service, startService } from '../support/site';
import { eventually, skipAhead } from '../support/waiting';

let { site, api, mail, person } = {} as Community;
let second: Service;
beforeAll(async () => {
  ({ site, api, mail, person } = await startCommunity({ SIGN_IN: 'email', TRUST_PROXY: '1' }));
  second = await site.start();
});

const either = (index: number) => [api, second][index % 2];
const ask = (email: unknown, index = 0, headers = {}) =>
  either(index).post('/api/sign-in', { email }, headers);
const codeFor = async (email: string) => codeIn(await mail.next(email.toLowerCase(), () => ask(email)));
const trade = (email: string, code: string, index = 1, more = {}) =>
  either(index).post('/api/tokens', { email, code, ...more });
const signInAs = async (email: string, more = {}) =>
  api.as((await trade(email, await codeFor(email), 1, more)).body.token);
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

it('mails a code to someone who has stopped mail, and answers alike if the server refuses it', async () => {
  await (await signInAs('di@example.com')).patch('/api/me', { mail: false });
  expect(await codeFor('di@example.com')).toMatch(/^\d{8}$/);
  mail.answer = () => 550;
  expect(await ask('nobody@example.com')).toMatchObject({ status: 202, text: '' });
  await eventually(() => mail.tries.includes('nobody@example.com'));
  mail.answer = () => 250;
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
    const rows = await site.sql('SELECT address_mac, client_mac, code_mac FROM sign_in_codes');
    const stored = JSON.stringify([rows, await site.sql('SELECT notice FROM outbox')]);
    expect(stored).not.toMatch(new RegExp(`${code}|@|127\\.0`));
    const rotated = await site.start({ AUTH_SECRET: 'another secret, which is just as long as it must be' });
    expect((await rotated.post('/api/tokens', { email: 'stored@example.com', code })).status).toBe(401);
    expect((await trade('stored@example.com', code)).status).toBe(201);
  });
});

it('gives an address five codes an hour, and a client 60', async () => {
  const from = (address: string) => ({ 'x-forwarded-for': address });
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

it('ends a code after ten minutes, and prunes it once it counts against no limit', async () => {
  const own = await startCommunity({ SIGN_IN: 'email' });
  const email = 'late@example.com';
  const codes: string[] = [];
  while (codes.length < 5)
    codes.push(codeIn(await own.mail.next(email, () => own.api.post('/api/sign-in', { email }))));
  const statusAfter = async (ms: number, path: string, code?: string) => {
    skipAhead(ms);
    await own.api.app.get(CodeUpkeep).runNow();
    return (await own.api.post(path, { email, code })).status;
  };
  expect(await statusAfter(9 * 60_000, '/api/tokens', codes[0])).toBe(201);
  expect(await statusAfter(60_000, '/api/tokens', codes[1])).toBe(401);
  expect(await statusAfter(0, '/api/sign-in')).toBe(429);
  expect(await statusAfter(HOUR, '/api/sign-in')).toBe(202);
  expect(await own.site.sql('SELECT id FROM sign_in_codes')).toHaveLength(1);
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
