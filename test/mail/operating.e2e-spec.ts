import { DataSource } from 'typeorm';
import { UNRESTRICTED } from '../../src/auth/caller';
import { EventsService } from '../../src/events/events.service';
import { certificateFor } from '../servers/private-servers';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, sleep } from '../support/waiting';
import { ON_LOOPBACK, SECRET_PATH, subscribe } from '../webhooks/receiver';
import { gistOf, MEETUP, settle, startCommunity } from './community';
import { codeIn, PUBLIC_URL, SENDER, startMailServer, unsubscribePathOf } from './mail-server';

const PASSWORD = 'p@ss/w0rd#of+the%server';
const LOGIN = `mailer%40example.org:${encodeURIComponent(PASSWORD)}`;
const MAIL = { SMTP_URL: `smtp://${LOGIN}@127.0.0.1:9`, MAIL_FROM: SENDER, PUBLIC_URL };

it.each([
  ['SMTP_URL', { SMTP_URL: `https://${LOGIN}@127.0.0.1` }],
  ['SMTP_URL', { SMTP_URL: `smtp://mailer:${PASSWORD}@127.0.0.1` }],
  ['SMTP_URL', { SMTP_URL: '127.0.0.1:587' }],
  ['SMTP_URL', { SMTP_URL: undefined }],
  ['MAIL_FROM', { MAIL_FROM: undefined }],
  ['MAIL_FROM', { MAIL_FROM: 'Coding Events' }],
  ['MAIL_FROM', { MAIL_FROM: `${SENDER}, eve@example.com` }],
  ['MAIL_REPLY_TO', { MAIL_REPLY_TO: 'the team' }],
  ['PUBLIC_URL', { PUBLIC_URL: undefined }],
  ['MAIL_PER_HOUR', { MAIL_PER_HOUR: '0' }],
  ['SIGN_IN', { SIGN_IN: 'sms', AUTH_SECRET }],
  ['AUTH_SECRET', { SIGN_IN: 'email' }],
  ['SMTP_URL', { SIGN_IN: 'email', AUTH_SECRET, SMTP_URL: undefined, MAIL_FROM: undefined }],
  ['WEBHOOKS', { WEBHOOKS: 'maybe' }],
])('does not start with a bad %s, and names it (%#)', async (name, env) => {
  const start = new Site({ PORT: '0', ...MAIL, ...env }).start();
  await expect(start).rejects.toThrow(name);
  await expect(start).rejects.not.toThrow(/w0rd|@example/);
});

it('loads no mail library and opens no connection when nothing is set', async () => {
  const site = await Site.create({}, 'sqlite');
  const spy = site.write(
    'spy.cjs',
    `require('node:diagnostics_channel').subscribe('net.client.socket', () => console.log('CALLED OUT'));
     process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));`,
  );
  const api = await site.spawn({ NODE_OPTIONS: `--require ${spy}` });
  await api.delete((await api.createEvent(MEETUP)).links.self);
  const { stdout } = await api.command.kill('SIGTERM');
  expect(stdout).toContain('node_modules/typeorm');
  expect(stdout.match(/CALLED OUT|nodemailer/)).toBeNull();
});

describe('a server with STARTTLS and a password', () => {
  async function startProvider(options = {}) {
    const { cert, private: key } = await certificateFor('localhost');
    const mail = await startMailServer({
      cert,
      key,
      authOptional: false,
      disabledCommands: [],
      onAuth: ({ username, password }, _session, done) =>
        password === PASSWORD ? done(null, { user: username }) : done(new Error(`not ${password}`)),
      ...options,
    });
    const SMTP_URL = `smtp://${LOGIN}@localhost:${mail.port}`;
    const settings = { AUTH_SECRET, SIGN_IN: 'email', WHO_MAY_CREATE: 'anyone', LOG_LEVEL: 'trace' };
    const site = await Site.create({ ...mail.env, SMTP_URL, ...settings, ...ON_LOOPBACK });
    return { mail, site, trust: { NODE_EXTRA_CA_CERTS: site.write('authority.pem', cert) } };
  }

  it('gets mail, and no address, code, token, key or password reaches the log', async () => {
    const { mail, site, trust } = await startProvider();
    const api = await site.spawn({ ...trust, ACCESS_LOG: 'on' });
    const admin = await signIn(api, 'admin', { admin: true });
    const hook = await subscribe(admin, {}, ({ url }, response) => response.writeHead(500).end(url));
    const email = 'ann@example.com';
    const code = codeIn(await mail.next(email, () => api.post('/api/sign-in', { email })));
    const { token } = (await api.post('/api/tokens', { email, code })).body;
    const { links } = await admin.createEvent(MEETUP);
    const seat = await mail.next(email, () => api.as(token).post(links.members));
    expect(seat).toMatchObject({ secure: true, user: 'mailer@example.org' });
    await api.get(unsubscribePathOf(seat));

    mail.answer = () => '550 5.1.1';
    await api.post('/api/sign-in', { email });
    await admin.patch(links.self, { location: 'Room 2' });
    await eventually(() => api.command.stderr.match(/the mail server answered 550/g)?.length === 2);
    await hook.until(({ error }) => error);
    const { stdout, stderr } = await api.command.kill('SIGTERM');
    const key = unsubscribePathOf(seat).slice(-48);
    const everything = stdout + stderr + (await site.run(['config'])).stdout;
    expect(everything).toContain('SMTP_URL');
    for (const secret of ['ann@', code, token, key, 'w0rd', SECRET_PATH, hook.created.secret])
      expect(everything).not.toContain(secret);
  });

  it.each([
    ['has a certificate that is not valid', {}, false],
    [
      'does not take the user and password of SMTP_URL',
      { onAuth: (_a, _s, done) => done(new Error(PASSWORD)) },
      true,
    ],
    ['does not take mail from MAIL_FROM', { onMailFrom: (_a, _s, done) => done(new Error(SENDER)) }, true],
  ])('is told of in the log if it %s, and its mail waits', async (problem, options, isTrusted) => {
    const { mail, site, trust } = await startProvider(options);
    const api = await site.spawn(isTrusted ? trust : {});
    const { links } = await (await signIn(api, 'owner')).createEvent(MEETUP);
    await (await signIn(api, 'ann')).post(links.members);
    await eventually(() => api.command.stderr.includes('so a mail waits'));
    expect(api.command.stderr).toContain(`the mail server ${problem}`);
    expect(api.command.stderr).not.toMatch(/w0rd|@example/);
    expect(mail.mails).toEqual([]);
  });
});

it('sends nothing for a write that rolled back', async () => {
  const { api, mail, owner, person, meetup } = await startCommunity(ON_LOOPBACK);
  const { id, links } = await meetup(['ann']);
  const hook = await subscribe(await person('admin', { admin: true }));
  const undone = api.app.get(DataSource).transaction(async () => {
    await api.app.get(EventsService).update(id, { location: 'Room 2' }, UNRESTRICTED);
    await sleep(500);
    throw new Error('second thoughts');
  });
  await expect(undone).rejects.toThrow('second thoughts');
  await owner.patch(links.self, { status: 'cancelled' });
  await settle(api);
  expect(gistOf(mail.mails)).toEqual(['Cancelled / CANCEL']);
  expect((await hook.got(1))[0].body.type).toBe('event.cancelled');
});

it('restores webhooks, positions and waiting mail, into a database on which the service has only started', async () => {
  const { site, api, mail, owner, person, meetup } = await startCommunity({ ...ON_LOOPBACK });
  const admin = await person('admin', { admin: true });
  const hook = await subscribe(admin);
  const { links } = await meetup(['ann']);
  await hook.got(2);
  await hook.until(({ deliveredAt }) => Date.parse(deliveredAt) >= hook.posts[1].at);
  hook.answer = () => undefined;
  mail.answer = () => 451;
  await owner.patch(links.self, { location: 'Room 2' });
  await Promise.all([hook.got(3), settle(api, 1)]);
  await api.stop();
  expect((await site.run(['backup', 'backup.sqlite'])).status).toBe(0);

  const copy = await Site.create({ AUTH_SECRET, ...ON_LOOPBACK, ...mail.env, SIGN_IN: 'email' });
  await (await copy.start()).stop();
  expect(await copy.run(['restore', site.path('backup.sqlite')])).toMatchObject({ status: 0 });
  hook.answer = () => 204;
  mail.answer = () => 250;

  const silent = await copy.start({ WEBHOOKS: 'off', SMTP_URL: '', MAIL_FROM: '', SIGN_IN: '' });
  await (await signIn(silent, 'admin', { admin: true })).patch(hook.path, { enabled: true });
  await sleep(1000);
  await silent.stop();
  expect([hook.posts.length, mail.mails]).toEqual([3, []]);

  await settle(await copy.start());
  expect(gistOf(mail.mails)).toEqual(['New time or place / REQUEST']);
  expect((await hook.got(4)).slice(3).map(({ id }) => id)).toEqual([hook.posts[2].id]);
});
