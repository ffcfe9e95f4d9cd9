import { DataSource } from 'typeorm';
import { ChangeLog } from '../../src/changes/change-log';
import { WebhookDispatcher } from '../../src/webhooks/delivery/webhook-dispatcher';
import { Webhook } from '../../src/webhooks/webhook.entity';
import { type Service, Site, startService } from '../support/site';
import { eventually, skipAhead, sleep } from '../support/waiting';
import { ON_LOOPBACK, subscribe } from './receiver';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** Waits until so many tries have failed, and gives the time of the next. Null if the webhook gave up. */
async function retryTime(api: Service, tries: number) {
  const { retryAt } = await eventually(async () => {
    const [stored] = await api.app.get(DataSource).manager.find(Webhook);
    return (stored.failures >= tries || !stored.isEnabled) && stored;
  });
  return retryAt;
}

async function skipTo(api: Service, time: number | null) {
  skipAhead(Number(time) - Date.now());
  await api.app.get(WebhookDispatcher).runNow();
}

it('tries again after 5 s, 5 min, 30 min and ever more rarely, and gives up after three days', async () => {
  const api = await startService(ON_LOOPBACK);
  const hook = await subscribe(api, {}, () => 500);
  await api.createEvent();
  await api.createEvent();
  const pauses: number[] = [];
  for (let next; (next = await retryTime(api, pauses.length + 1)); await skipTo(api, next))
    pauses.push(next - hook.posts[pauses.length].at);

  expect(pauses[0]).toBeGreaterThanOrEqual(5 * SECOND);
  expect(pauses.slice(0, -1).map((ms) => Math.round(ms / MINUTE))).toEqual([
    ...[0, 5, 30],
    ...[2, 5, 10, 14, 20, 20].map((hours) => hours * 60),
  ]);
  expect((hook.posts.at(-1).at - hook.posts[0].at) / HOUR).toBeCloseTo(72, 1);
  expect(await api.read(hook.path)).toMatchObject({
    enabled: false,
    deliveredAt: null,
    error: expect.stringMatching(/500.*three days/),
  });
  expect([...new Set(hook.posts.map(({ id, body }) => `${id} ${body.data.eventId}`))]).toEqual([
    `${hook.posts[0].id} 1`,
  ]);
});

it('honours Retry-After, takes a redirect for a failure, and shows both in the metrics', async () => {
  const api = await startService(ON_LOOPBACK);
  const hook = await subscribe(api, {}, (_post, response) =>
    response.writeHead(429, { 'retry-after': '600' }).end(),
  );
  const gauges = async () =>
    (await api.read('/metrics')).match(/(?<=^coding_events_deliveries_)\w+\{kind="webhook"\} \d+/gm);
  await api.createEvent();
  await api.createEvent();
  const due = Number(await retryTime(api, 1));
  expect((due - hook.posts[0].at) / MINUTE).toBeCloseTo(10, 0);
  expect((await api.read(hook.path)).error).toBe('the receiver answered with status 429');
  expect(await gauges()).toEqual(['waiting{kind="webhook"} 2', 'failed{kind="webhook"} 1']);

  hook.answer = (_post, response) => response.writeHead(307, { location: '/elsewhere' }).end();
  await skipTo(api, due - 8 * SECOND);
  await sleep(500);
  await skipTo(api, due);
  const next = await retryTime(api, 2);
  expect(hook.posts[1].at).toBeGreaterThanOrEqual(due);

  hook.answer = () => 200;
  await skipTo(api, next);
  await hook.until(({ deliveredAt, error }) => deliveredAt && !error);
  await eventually(async () => `${await gauges()}` === 'waiting{kind="webhook"} 0,failed{kind="webhook"} 0');
  expect(hook.eventIds()).toEqual([1, 1, 1, 2]);
});

it('skips a change after three answers of 400, 413 or 422, and says so', async () => {
  const api = await startService(ON_LOOPBACK);
  const statuses = [400, 503, 413, 422];
  const hook = await subscribe(api, {}, () => statuses.shift() ?? 204);
  await api.createEvent();
  await api.createEvent();
  for (const tries of [1, 2, 3]) await skipTo(api, await retryTime(api, tries));
  expect(await hook.until(({ deliveredAt }) => deliveredAt)).toMatchObject({
    enabled: true,
    error: expect.stringContaining('skipped'),
  });
  expect(hook.eventIds()).toEqual([1, 1, 1, 1, 2]);
});

it('is disabled by a 410, and is taken up where it stopped, or at the oldest change that is kept', async () => {
  const api = await startService(ON_LOOPBACK);
  const hook = await subscribe(api, {}, () => 410);
  await api.createEvent();
  expect((await hook.until(({ enabled }) => !enabled)).error).toMatch(/410.*disabled/);
  await api.createEvent();
  hook.answer = () => 204;
  expect((await api.patch(hook.path, { enabled: true })).body).toMatchObject({ enabled: true, error: null });
  await hook.got(3);
  await hook.until(({ deliveredAt }) => Date.parse(deliveredAt) >= hook.posts[2].at);

  await api.patch(hook.path, { enabled: false });
  await api.createEvent();
  skipAhead(20 * DAY);
  await api.createEvent();
  skipAhead(11 * DAY);
  await api.app.get(ChangeLog).prune();
  const { error } = (await api.patch(hook.path, { enabled: true })).body;
  expect(error).toContain('oldest that is still kept');
  await hook.got(4);
  expect(await hook.until(({ deliveredAt }) => Date.parse(deliveredAt) >= hook.posts[3].at)).toMatchObject({
    error,
  });
  expect(hook.eventIds()).toEqual([1, 1, 2, 4]);
});

it.each([
  ['all', [1, 2]],
  ['some', [1, 2, 3]],
])('says so when %s of its changes were pruned while the service was off', async (share, heard) => {
  const site = await Site.create(ON_LOOPBACK);
  const first = await site.start();
  const hook = await subscribe(first, {}, () => 500);
  await first.createEvent();
  await retryTime(first, 1);
  await first.stop();
  skipAhead(40 * DAY);
  const idle = await site.start({ WEBHOOKS: 'off' });
  await idle.app.get(ChangeLog).prune();
  if (share === 'some') await idle.createEvent();
  expect((await idle.read(hook.path)).error).toMatch(/status 500; changes were pruned/);
  await idle.stop();

  hook.answer = () => 204;
  const api = await site.start();
  await api.createEvent();
  await hook.got(heard.length);
  expect(hook.eventIds()).toEqual(heard);
  await eventually(async () => /^changes were pruned/.test((await api.read(hook.path)).error));
  await eventually(async () => (await api.patch(hook.path, {})).body.error === null);
});

it('does not count the time for which the service was off as failure', async () => {
  const site = await Site.create(ON_LOOPBACK);
  const first = await site.start();
  const hook = await subscribe(first, {}, () => 500);
  await first.createEvent();
  await retryTime(first, 1);
  await first.stop();
  skipAhead(10 * DAY);
  const api = await site.start();
  const next = Number(await retryTime(api, 2));
  expect((next - hook.posts[1].at) / MINUTE).toBeCloseTo(5, 0);
  expect(await api.read(hook.path)).toMatchObject({ enabled: true, error: expect.stringMatching(/500$/) });
});

describe('a chat', () => {
  let api: Service;
  beforeAll(async () => void (api = await startService(ON_LOOPBACK)));
  const json = (response, status, body, headers = {}) =>
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));

  it('is disabled by a 404, unlike another receiver', async () => {
    const slack = await subscribe(api, { format: 'slack' }, (_post, response) =>
      response.writeHead(404).end('no_service'),
    );
    const discord = await subscribe(api, { format: 'discord' }, (_post, response) =>
      json(response, 404, { message: 'Unknown Webhook', code: 10015 }),
    );
    const standard = await subscribe(api, {}, () => 404);
    await api.createEvent({ date: '2999-01-01' });
    for (const chat of [slack, discord])
      expect((await chat.until(({ enabled }) => !enabled)).error).toMatch(/404.*disabled/);
    expect(await standard.until(({ error }) => error)).toMatchObject({ enabled: true });
  });

  it("is called as Discord's version 10, and waits for each Retry-After and no longer", async () => {
    const discord = await subscribe(api, { format: 'discord' }, ({ url }, response) => {
      if (discord.posts.length > 3) return 200;
      const retryAfter = url.startsWith('/api/v10/') ? 2 : 2000;
      json(response, 429, { retry_after: retryAfter, global: false }, { 'retry-after': retryAfter });
    });
    await api.patch(discord.path, { url: `${discord.origin}/api/webhooks/1/token?thread_id=2` });
    await api.createEvent({ date: '2999-01-01' });
    for (let due = 0, tries = 0; tries < 3; tries++) {
      due = await eventually(async () => {
        const stored = await api.app.get(DataSource).manager.findOneBy(Webhook, { id: discord.created.id });
        return Number(stored?.retryAt) > due && Number(stored?.retryAt);
      });
      expect(due - discord.posts[tries].at).toBeGreaterThanOrEqual(2 * SECOND);
      expect(due - Date.now()).toBeLessThanOrEqual(2 * SECOND);
      await skipTo(api, due);
    }
    await discord.until(({ deliveredAt, error }) => deliveredAt && !error);
    expect(discord.posts[3].url).toBe('/api/v10/webhooks/1/token?thread_id=2&wait=true');
  });
});

it('posts each change once from two instances, and after a restart with the same id', async () => {
  const site = await Site.create(ON_LOOPBACK);
  const one = await site.start();
  const hook = await subscribe(one, {}, ({ body }) => (body.data.eventId < 20 ? 204 : undefined));
  const two = await site.start();
  for (let count = 0; count < 20; count++) await [one, two][count % 2].createEvent();
  await hook.got(20);
  await Promise.all([one.stop(), two.stop()]);
  expect(hook.eventIds().slice(0, 20)).toEqual(Array.from({ length: 20 }, (_, index) => index + 1));

  const before = hook.posts.length;
  await site.start();
  expect((await hook.got(before + 1))[before].id).toBe(hook.posts[19].id);
});
