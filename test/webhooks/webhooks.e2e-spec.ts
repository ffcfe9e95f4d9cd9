import { Webhook } from 'standardwebhooks';
import { CHANGE_TYPES } from '../../src/changes/change';
import { IMPORT_SILENCE_MS } from '../../src/webhooks/delivery/chat-backlog';
import { onCleanup } from '../support/cleanup';
import { badFieldsOf, type Client, EVENT, times } from '../support/client';
import { Site, startService } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, setClock, skipAhead } from '../support/waiting';
import { ON_LOOPBACK, SECRET_PATH, startReceiver, subscribe } from './receiver';

let admin: Client;
beforeAll(async () => {
  admin = await signIn(await startService({ ...ON_LOOPBACK, AUTH_SECRET, RATE_LIMIT: '0' }), 'admin', {
    admin: true,
  });
});

async function webhook(...args: [fields?: object, answer?: Parameters<typeof startReceiver>[0]]) {
  const hook = await subscribe(admin, ...args);
  onCleanup(() => admin.delete(hook.path));
  return hook;
}

const importEvents = (count: number, fields = {}) =>
  admin.import(
    Array.from({ length: count }, () => ({ ...EVENT, ...fields, title: crypto.randomUUID() })),
    'application/json',
  );

describe('managing', () => {
  it('shows the secret and the whole address only at the creation', async () => {
    const { created, location, path, url, origin } = await webhook();
    const shown = { id: created.id, url: origin, types: CHANGE_TYPES, format: 'standard' };
    const later = { ...shown, enabled: true, deliveredAt: null, error: null };
    expect(created).toEqual({ ...later, url, secret: expect.stringMatching(/^whsec_.{44}$/) });
    expect(location).toBe(admin.url + path);
    expect(await admin.read(path)).toEqual(later);
    expect(await admin.read('/api/webhooks')).toEqual([later]);
    expect((await admin.patch(path, {})).body).toEqual(later);
  });

  it('keeps the address when a client sends back what it got, and takes a new one', async () => {
    const [hook, other] = [await webhook(), await startReceiver()];
    await admin.patch(hook.path, { ...(await admin.read(hook.path)), types: ['event.created'] });
    await admin.createEvent();
    expect((await hook.got(1))[0].url).toBe(SECRET_PATH);
    await hook.until(({ deliveredAt }) => deliveredAt);

    const { body } = await admin.patch(hook.path, { url: other.url, types: null });
    expect(body).toMatchObject({ url: other.origin, types: CHANGE_TYPES });
    const { id } = await admin.createEvent();
    await other.got(1);
    expect([other.eventIds(), hook.posts.length]).toEqual([[id], 1]);
  });

  it.each([
    [{ url: undefined }, 'Url'],
    [{ url: `ftp://example.com${SECRET_PATH}` }, 'Url'],
    [{ url: SECRET_PATH }, 'Url'],
    [{ types: [] }, 'Types'],
    [{ types: 'event.created' }, 'Types'],
    [{ types: ['event.created', 'event.born'] }, 'Types'],
    [{ format: 'teams' }, 'Format'],
    [{ format: null }, 'Format'],
  ])('refuses %j, without repeating the address', async (fields, field) => {
    const response = await admin.post('/api/webhooks', { url: 'http://127.0.0.1:9/', ...fields });
    expect([response.status, badFieldsOf(response)]).toEqual([400, [field]]);
    expect(response.text).not.toContain(SECRET_PATH);
  });

  it('refuses a change that would leave it without a value', async () => {
    const { path } = await webhook();
    const response = await admin.patch(path, { url: null, format: null, enabled: 'no' });
    expect(badFieldsOf(response).sort()).toEqual(['Enabled', 'Format', 'Url']);
  });

  it('posts nothing more once it is deleted', async () => {
    const [gone, kept] = [await webhook(), await webhook()];
    expect((await admin.delete(gone.path)).status).toBe(204);
    await admin.createEvent();
    await kept.until(({ deliveredAt }) => deliveredAt);
    expect([gone.posts, (await admin.get(gone.path)).status]).toEqual([[], 404]);
  });

  it('answers a test with what the receiver said', async () => {
    const hook = await webhook({}, ({ url }, response) => response.writeHead(404).end(`no ${url} here`));
    expect((await admin.post(`${hook.path}/test`)).body).toEqual({
      status: 404,
      body: 'no ******** here',
      error: 'the receiver answered with status 404',
    });
    const [{ raw, headers }] = hook.posts;
    expect(new Webhook(hook.created.secret).verify(raw, headers)).toMatchObject({ type: 'webhook.test' });

    hook.answer = (_post, response) => response.end('ok');
    expect((await admin.post(`${hook.path}/test`)).body).toEqual({ status: 200, body: 'ok', error: null });
    hook.answer = (_post, response) => response.destroy();
    expect((await admin.post(`${hook.path}/test`)).body).toMatchObject({
      status: null,
      error: expect.stringContaining('closed the connection'),
    });
    expect(await admin.read(hook.path)).toMatchObject({ deliveredAt: null, error: null });
  });

  it('posts to no address that is not public, and is closed with AUTH=off', async () => {
    const site = await Site.create();
    const api = await site.start();
    const hook = await subscribe(api);
    await api.createEvent();
    expect((await hook.until(({ error }) => error)).error).toContain('OUTBOUND_ALLOW');
    expect((await api.post(`${hook.path}/test`)).body.error).toContain('OUTBOUND_ALLOW');
    expect(hook.posts).toEqual([]);

    const open = await site.start({ AUTH: 'off' });
    const responses = [
      await open.post('/api/webhooks', { url: hook.url }),
      await open.get('/api/webhooks'),
      await open.get(hook.path),
      await open.patch(hook.path, {}),
      await open.post(`${hook.path}/test`),
      await open.delete(hook.path),
    ];
    expect(responses.map(({ status }) => status)).toEqual(Array(6).fill(403));
  });
});

describe('the standard format', () => {
  it('is signed, and has the event as it is now', async () => {
    await admin.createEvent({ title: 'Before the webhook' });
    const [hook, other] = [await webhook(), await webhook()];
    await admin.patch(hook.path, { enabled: false });
    const { id, links } = await admin.createEvent();
    const { body: event } = await admin.patch(links.self, { title: 'Schöne Grüße, 🦀' });
    await admin.patch(hook.path, { enabled: true });

    const posts = await hook.got(2);
    expect(posts.map(({ raw, headers }) => new Webhook(hook.created.secret).verify(raw, headers))).toEqual(
      ['event.created', 'event.updated'].map((type) => ({
        type,
        timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
        data: { eventId: id, event },
      })),
    );
    expect(() => new Webhook(other.created.secret).verify(posts[0].raw, posts[0].headers)).toThrow();
    expect(posts[0].headers['content-type']).toBe('application/json');
    expect(posts[0].id).not.toBe(posts[1].id);
    const { deliveredAt } = await hook.until((stored) => stored.deliveredAt);
    expect(Date.parse(deliveredAt)).toBeGreaterThanOrEqual(posts[0].at);
  });

  it('tells of every type in order, or of those that were asked for', async () => {
    const [all, few] = [await webhook(), await webhook({ types: ['member.promoted', 'event.deleted'] })];
    const [ann, ben] = [await signIn(admin, 'ann'), await signIn(admin, 'ben')];
    const { links } = await admin.createEvent({ capacity: 1 });
    const [annId, benId] = [(await ann.post(links.members)).body.id, (await ben.post(links.members)).body.id];
    await ann.delete(links.members);
    await admin.patch(`${links.members}/${benId}`, { role: 'organiser' });
    await admin.patch(links.self, { title: 'Under a new name' });
    await admin.patch(links.self, { status: 'cancelled' });
    await admin.delete(links.self);

    const posts = await all.got(9);
    expect(posts.map(({ body }) => [body.type, body.data.personId])).toEqual([
      ['event.created', undefined],
      ['member.joined', annId],
      ['member.joined', benId],
      ['member.left', annId],
      ['member.promoted', benId],
      ['member.updated', benId],
      ['event.updated', undefined],
      ['event.cancelled', undefined],
      ['event.deleted', undefined],
    ]);
    expect(posts[8].body.data.event).toBeNull();
    expect(posts.map(({ raw }) => raw).join()).not.toContain('@example.com');
    expect((await few.got(2)).map(({ body }) => body.type)).toEqual(['member.promoted', 'event.deleted']);
  });

  it('shares a connection in a burst, and takes it for no failure if the receiver closes one', async () => {
    const sockets = new Set();
    const hook = await webhook({}, (_post, response) => {
      sockets.add(response.socket);
      return hook.posts.length === 3 ? response.destroy() : response.end('ok');
    });
    await importEvents(10);
    const ids = (await hook.got(11)).map(({ id }) => id);
    expect([new Set(ids).size, ids[3]]).toEqual([10, ids[2]]);
    expect(hook.posts[3].at - hook.posts[2].at).toBeLessThan(5000);
    expect(sockets.size).toBeLessThan(5);
  });

  it('goes on to the others while one receiver hangs', async () => {
    const [stuck, well] = [await webhook({}, () => undefined), await webhook()];
    await admin.createEvent();
    await stuck.got(1);
    await importEvents(20);
    await well.got(21);
    expect(well.eventIds()).toEqual(well.eventIds().sort((a, b) => a - b));
    expect([stuck.posts.length, (await admin.read(stuck.path)).error]).toEqual([1, null]);
  });
});

describe('the formats for chats', () => {
  const WHEN = { date: '2031-01-14T18:30', endDate: '2031-01-14T21:00', timeZone: 'Europe/Vienna' };
  const TIME = 'Tuesday, 14 January 2031, 18:30 to 21:00 (Europe/Vienna)';

  it('say what happened, to which event, when and where', async () => {
    const [slack, discord] = [await webhook({ format: 'slack' }), await webhook({ format: 'discord' })];
    const { links } = await admin.createEvent({ ...WHEN, title: 'Rust night', location: 'Room 1' });
    await Promise.all([slack.got(1), discord.got(1)]);
    await admin.delete(links.self);
    const lines = ['New event', 'Deleted'].map((what) => `${what}: Rust night, ${TIME}, Room 1`);
    expect((await slack.got(2)).map(({ body }) => body.text)).toEqual(lines);
    expect((await discord.got(2)).map(({ body }) => body.content)).toEqual(lines);
    expect(discord.posts[0].url).toBe(`${SECRET_PATH}?wait=true`);
  });

  it("end with the event's page, while it has one", async () => {
    const api = await startService({ ...ON_LOOPBACK, EVENT_PAGE_URL: 'https://example.org/?e={id}&a' });
    const [slack, discord] = [
      await subscribe(api, { format: 'slack' }),
      await subscribe(api, { format: 'discord' }),
    ];
    const { links } = await api.createEvent({ ...WHEN, title: 'Rust night' });
    expect((await slack.got(1))[0].body.text).toBe(`${NEW_EVENT} <https://example.org/?e=1&amp;a>`);
    expect((await discord.got(1))[0].body.content).toBe(`${NEW_EVENT} https://example.org/?e=1&a`);
    await api.delete(links.self);
    expect((await slack.got(2))[1].body.text).toBe(`Deleted: Rust night, ${TIME}`);
  });

  it("let users' text mention nobody and make no link", async () => {
    const [slack, discord] = [await webhook({ format: 'slack' }), await webhook({ format: 'discord' })];
    const title = '<!channel> @everyone & <@U1> [a](https://b.example) *c*';
    await admin.createEvent({ ...WHEN, title, location: 'www.d.example <#1>' });
    const [[{ body: toSlack }], [{ body: toDiscord }]] = [await slack.got(1), await discord.got(1)];
    const visible = (line: string) => line.replaceAll('\u200B', '·');
    expect(visible(toSlack.text)).toBe(
      `New event: &lt;!channel&gt; @·everyone &amp; &lt;@·U1&gt; [a](https:·//b.·example) *c*, ${TIME}, www.·d.·example &lt;#1&gt;`,
    );
    expect(toSlack).toMatchObject({ mrkdwn: false, parse: 'none' });
    expect(visible(toDiscord.content)).toBe(
      String.raw`New event: \<!channel\> @·everyone & \<@·U1\> \[a\]\(https:·//b.·example\) \*c\*, ${TIME}, www.·d.·example \<\#1\>`,
    );
    expect(toDiscord.allowed_mentions).toEqual({ parse: [] });
  });

  /** Lets changes pile up while the webhook is disabled, and gives the lines that it then posts. */
  async function linesAfter(work: () => Promise<unknown>, count: number, fields = {}) {
    const slack = await webhook({ format: 'slack', ...fields });
    await admin.patch(slack.path, { enabled: false });
    await work();
    skipAhead(IMPORT_SILENCE_MS);
    await admin.patch(slack.path, { enabled: true });
    await slack.got(count);
    await admin.createEvent({ ...WHEN, title: 'The last word' });
    await eventually(() => slack.posts.at(-1).body.text.includes('The last word'));
    await admin.delete(slack.path);
    return slack.posts.slice(0, -1).map(({ body }) => body.text);
  }
  const createEvents = (count: number) =>
    times(count, () => admin.createEvent({ ...WHEN, title: 'Rust night' }));
  const NEW_EVENT = `New event: Rust night, ${TIME}`;

  it('give more than five changes that wait as their number', async () => {
    expect(await linesAfter(() => createEvents(5), 5)).toEqual(Array(5).fill(NEW_EVENT));
    expect(await linesAfter(() => createEvents(6), 1)).toEqual(['6 changes to events']);
    const work = async () => {
      await admin.delete((await createEvents(6))[0].links.self);
      await importEvents(600, WHEN);
    };
    expect(await linesAfter(work, 1, { types: ['event.created'] })).toEqual(['606 changes to events']);
  });

  it('say nothing of events that are over', async () => {
    const work = async () => {
      const { links } = await admin.createEvent({ date: '2020-10-31' });
      await admin.patch(links.self, { status: 'cancelled' });
      await admin.delete(links.self);
      await importEvents(10);
      await createEvents(1);
    };
    expect(await linesAfter(work, 1)).toEqual([NEW_EVENT]);
  });

  it('name a new series in one line', async () => {
    const work = async () => {
      await createEvents(1);
      await admin.post('/api/series', {
        ...EVENT,
        ...WHEN,
        title: 'Weekly kata',
        repeat: 'FREQ=WEEKLY;COUNT=20',
      });
      await createEvents(1);
    };
    expect(await linesAfter(work, 3)).toEqual([
      NEW_EVENT,
      `New series: Weekly kata, 20 dates from ${TIME}`,
      NEW_EVENT,
    ]);
  });

  it('name an import in one line, however many transactions it takes', async () => {
    const slack = await webhook({ format: 'slack' });
    const talks = Array.from(
      { length: 1200 },
      (_, index) =>
        `BEGIN:VEVENT\nUID:talk-${index}\nSUMMARY:Talk number ${index}\nDTSTART:20310114T180000Z\nEND:VEVENT\n`,
    );
    // The clock stands still, so that a slow machine cannot make the import look finished.
    const start = Date.now();
    setClock(start);
    await admin.import(
      `BEGIN:VCALENDAR\nX-WR-CALNAME:Rust <!here>\n${talks.join('')}END:VCALENDAR\n`,
      'text/calendar',
    );
    setClock(start + IMPORT_SILENCE_MS);
    expect((await slack.got(1)).map(({ body }) => body.text)).toEqual([
      'Import of Rust &lt;!here&gt;: 1200 changes to events (Talk number 0; Talk number 1; Talk number 2; …)',
    ]);
  });
});
