import { Site } from '../support/site';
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
