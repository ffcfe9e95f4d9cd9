import { ChangeLog } from '../../src/changes/change-log';
import { sampleIn, startNginx } from '../servers/nginx';
import { Site } from '../support/site';
import { eventually, skipAhead } from '../support/waiting';
import { openPage } from './chromium';

it('lets a page’s EventSource hear every change once, across a restart of the service', async () => {
  const site = await Site.create();
  const first = await site.spawn();
  const { page } = await openPage();
  await page.goto(first.url);
  await page.evaluate(`new Promise((resolve) => {
    window.heard = [];
    const source = new EventSource('/api/changes');
    source.onmessage = ({ data }) => heard.push(JSON.parse(data).eventId);
    source.onopen = () => resolve();
  })`);
  const heard = (count: number) =>
    page.evaluate(`new Promise(function look(resolve) {
      heard.length >= ${count} ? resolve(heard) : setTimeout(look, 20, resolve);
    })`);

  await first.createEvent();
  expect(await heard(1)).toEqual([1]);
  await first.command.kill('SIGTERM');
  await (await site.start()).createEvent();
  await (await site.spawn({ PORT: new URL(first.url).port })).createEvent();
  expect(await heard(3)).toEqual([1, 2, 3]);
});

it("keeps the docs' example going behind nginx, through a 502 and through a 410", async () => {
  const site = await Site.create({ TRUST_PROXY: 'loopback', AUTH: 'off' });
  const first = await site.start();
  const samePort = { PORT: new URL(first.url).port };
  const proxy = await startNginx(first.url);
  const { page } = await openPage();
  await page.goto(proxy.url);
  const streamAnswered = (status: number) =>
    page.waitForResponse(
      (answer) => answer.request().resourceType() === 'eventsource' && answer.status() === status,
    );
  const heard = async (count: number) => {
    await eventually(() => page.evaluate(`heard.length >= ${count}`));
    return page.evaluate('heard');
  };
  await Promise.all([
    streamAnswered(200),
    page.evaluate(`window.heard = [];
      const loadAllEvents = () => heard.push('all');
      const refreshEvent = (id) => heard.push(id);
      ${sampleIn('changes.md', 'js').replace('https://events.example.com', proxy.url)}`),
  ]);
  await first.createEvent();
  expect(await heard(2)).toEqual(['all', 1]);

  await Promise.all([streamAnswered(502), first.stop()]);
  const unreachable = await site.start();
  await unreachable.createEvent();
  const second = await site.start(samePort);
  await second.createEvent();
  expect(await heard(4)).toEqual(['all', 1, 2, 3]);

  await second.stop();
  await unreachable.createEvent();
  skipAhead(31 * 86_400_000);
  await unreachable.app.get(ChangeLog).prune(new AbortController().signal);
  const third = await site.start(samePort);
  await heard(5);
  await third.createEvent();
  expect(await heard(6)).toEqual(['all', 1, 2, 3, 'all', 5]);
});
