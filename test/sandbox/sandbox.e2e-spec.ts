import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { type SandboxOptions, Settings, startSandbox } from '../../src';
import { onCleanup } from '../support/cleanup';
import { badFieldsOf, Client, EVENT, idsOf, times, titlesOf } from '../support/client';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';
import { ON_LOOPBACK, subscribe } from '../webhooks/receiver';

async function open(options: SandboxOptions) {
  const sandbox = await startSandbox({ ...options, settings: { LOG_LEVEL: 'error', ...options.settings } });
  let stopping;
  const stop = () => (stopping ??= sandbox.stop());
  onCleanup(stop);
  const api = new Client(sandbox.url, { connection: 'close' });
  async function as(user: string, admin?: boolean) {
    const { status, body } = await api.post('/sandbox/tokens', { user, admin });
    expect(status).toBe(201);
    return api.as(body.token);
  }
  const mailTo = (address: string) =>
    eventually(async () => {
      const mails = await api.read(`/sandbox/mail?to=${address}`);
      return mails.length > 0 && mails;
    });
  return { ...sandbox, stop, api, as, mailTo };
}

describe('with the sample group', () => {
  let box: Awaited<ReturnType<typeof open>>;
  beforeAll(async () => {
    box = await open({ settings: { ...ON_LOOPBACK, RATE_LIMIT: '1' } });
  });
  afterEach(() => box.reset());

  it('holds events dated from today, and runs as a real group would', async () => {
    const coming = await box.api.read('/api/events?from=now');
    expect(coming.length).toBeGreaterThan(5);
    expect(coming.some(({ waitlisted }) => waitlisted > 0)).toBe(true);
    expect((await (await box.as('ada')).post('/api/events', EVENT)).status).toBe(403);
    expect((await (await box.as('admin')).get('/api/people')).status).toBe(200);
    expect((await (await box.as('ada', true)).get('/api/people')).status).toBe(200);
  });

  it('gives a token for the person who signs in with that address, and has no limits', async () => {
    const { id } = await (await box.as('Ada')).read('/api/me');
    for (let count = 0; count < 12; count++)
      expect((await box.api.post('/api/sign-in', { email: 'ada@example.com' })).status).toBe(202);
    const mails = await eventually(async () => {
      const all = await box.api.read('/sandbox/mail?to=ADA@example.com');
      return all.length === 12 && all;
    });
    expect(Object.keys(mails[0])).toEqual(['to', 'subject', 'text', 'at']);
    expect(mails.map(({ at }) => at)).toEqual(mails.map(({ at }) => at).sort());
    const code = /\b\d{8}\b/.exec(mails.at(-1).text)?.[0];
    const { body } = await box.api.post('/api/tokens', { email: 'ada@example.com', code });
    expect((await box.api.as(body.token).read('/api/me')).id).toBe(id);
    expect(await box.api.read('/sandbox/mail?to=other@example.com')).toEqual([]);
  });

  it('gives a token that works right after a revocation, and that keeps a chosen username', async () => {
    const ada = await box.as('ada');
    await ada.patch('/api/me', { username: 'Countess' });
    expect((await ada.delete('/api/me/tokens')).status).toBe(204);
    expect(await (await box.as('ada')).read('/api/me')).toMatchObject({ username: 'Countess' });
  });

  it('says what is wrong with a request for a token', async () => {
    const answer = await box.api.post('/sandbox/tokens', { user: 'ada@example.com', admin: 'yes' });
    expect(badFieldsOf(answer)).toEqual(['User', 'Admin']);
  });

  it('shows a browser the mail as text, with working links', async () => {
    const event = await (
      await box.as('admin')
    ).createEvent({ title: '<b>Bold</b> evening', date: '2099-01-01' });
    await (await box.as('ada')).post(event.links.members);
    await box.mailTo('ada@example.com');
    const { text, headers } = await box.api.get('/sandbox/mail', { accept: 'text/html,*/*;q=0.8' });
    expect(headers['content-type']).toContain('text/html');
    expect(text).toContain('&lt;b&gt;Bold');
    expect(text).not.toContain('<b>');
    const links = [...text.matchAll(/href="([^"]+)"/g)].map(([, href]) => href);
    expect(links.length).toBeGreaterThan(0);
    for (const link of links) expect((await box.api.get(link.replace(box.url, ''))).status).toBe(200);
  });

  it('puts data, ids, the log and mail back, keeps tokens good, and goes on delivering', async () => {
    const [admin, ada] = [await box.as('admin'), await box.as('ada')];
    const state = () =>
      Promise.all(
        ['events', 'tags', 'series', 'people', 'webhooks', 'changes'].map((name) =>
          admin.read(`/api/${name}`),
        ),
      );
    const start = await state();
    const rounds: unknown[] = [];
    for (let round = 0; round < 3; round++) {
      const webhook = await subscribe(admin);
      const event = await admin.createEvent({ date: '2099-01-01', tags: ['New'] });
      const { body: member } = await ada.post(event.links.members);
      await admin.delete('/api/events/1');
      rounds.push([
        event.id,
        member.id,
        webhook.path,
        (await box.mailTo('ada@example.com')).length,
        (await webhook.got(1))[0].body.type,
      ]);
      const { cursor } = await admin.read('/api/changes');

      expect((await box.api.post('/sandbox/reset')).status).toBe(204);
      expect(await state()).toEqual(start);
      expect(await box.api.read('/sandbox/mail')).toEqual([]);
      expect((await admin.get(`/api/changes?after=${cursor}`)).status).toBe(410);
    }
    expect(rounds).toEqual([rounds[0], rounds[0], rounds[0]]);
  });

  it('takes resets that arrive together', async () => {
    expect((await times(5, () => box.api.post('/sandbox/reset'))).map(({ status }) => status)).toEqual(
      Array(5).fill(204),
    );
  });

  it('answers only to a loopback Host, and lets only loopback origins through CORS', async () => {
    expect((await box.api.get('/api/events', { host: 'rebound.example' })).status).toBe(403);
    const allowed = async (origin: string) =>
      (await box.api.get('/api/events', { origin })).headers['access-control-allow-origin'];
    for (const origin of [
      'http://localhost:5173',
      'https://app.localhost',
      'http://127.0.0.1:3000',
      'http://[::1]:8080',
    ])
      expect(await allowed(origin)).toBe(origin);
    expect(await allowed('http://localhost.example.org')).toBeUndefined();
  });
});

it('uses nothing real, whatever the settings say, and leaves nothing behind', async () => {
  const site = new Site();
  const reached: unknown[] = [];
  const real = createServer((socket) => (reached.push(socket), socket.destroy())).listen(0, '127.0.0.1');
  await once(real, 'listening');
  onCleanup(() => real.close());
  const { port } = real.address() as AddressInfo;
  const box = await open({
    empty: true,
    settings: {
      ConnectionStrings__Default: `Data Source=${site.path('real.sqlite')}`,
      SMTP_URL: `smtp://127.0.0.1:${port}`,
      AUTH_DISCOVERY_URL: `https://127.0.0.1:${port}`,
      AUTH_SECRET: 'the real secret, which is long enough to sign',
      AUTH: 'off',
      HOST: '0.0.0.0',
      PUBLIC_URL: 'https://events.example.org',
      NODE_ENV: 'production',
      DEFAULT_TIME_ZONE: 'Asia/Tokyo',
    },
  });
  expect(await box.api.read('/api/events')).toEqual([]);
  const event = await (await box.as('ada')).createEvent({ date: '2099-01-01T18:00' });
  expect(event).toMatchObject({ id: 1, timeZone: 'Asia/Tokyo' });
  await (await box.as('grace')).post(event.links.members);
  expect((await box.mailTo('grace@example.com'))[0].text).not.toContain('events.example.org');

  const { AUTH_SECRET, DATABASE_URL } = box.app.get(Settings);
  const { file } = DATABASE_URL as { file: string };
  expect(AUTH_SECRET).not.toContain('real');
  expect(box.app.getHttpServer().address().address).toBe('127.0.0.1');
  expect(existsSync(file)).toBe(true);
  await box.stop();
  expect([existsSync(file), existsSync(site.path('real.sqlite')), reached]).toEqual([false, false, []]);
});

it('imports files in their order', async () => {
  const site = new Site();
  const files = [
    site.write('b.csv', 'title,date\nThe later evening,2031-05-01\nThe earlier evening,2031-01-01\n'),
    site.write('a.json', JSON.stringify([EVENT])),
  ];
  const events = await (await open({ files })).api.read('/api/events');
  expect([idsOf(events), titlesOf(events)]).toEqual([
    [1, 2, 3],
    ['The later evening', 'The earlier evening', EVENT.title],
  ]);
});
