import { request } from 'node:http';
import { ENDLESS } from '../files/calendars';
import { onCleanup } from '../support/cleanup';
import { EVENT } from '../support/client';
import { startService } from '../support/site';
import { eventually, sleep } from '../support/waiting';

it('gives 400 for a file that takes too long, and serves meanwhile', async () => {
  const api = await startService();
  const importing = api.import(ENDLESS, 'text/calendar');
  const event = await api.createEvent();
  expect(await importing).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('over 8 seconds') },
  });
  expect(await api.read('/api/events')).toEqual([event]);
});

it('gives 503 to an upload that finds no place in ten seconds', async () => {
  const api = await startService();
  const headers = { 'content-type': 'text/csv', 'content-length': 1_000_000 };
  const slow = Array.from({ length: 2 }, () =>
    request(`${api.url}/api/imports`, { method: 'POST', headers }),
  );
  for (const upload of slow) upload.on('error', () => undefined).write('title,date\n');
  onCleanup(() => slow.forEach((upload) => upload.destroy()));
  await sleep(500);
  expect(await api.import([EVENT], 'application/json')).toMatchObject({
    status: 503,
    headers: { 'retry-after': expect.any(String) },
  });
  slow[0].destroy();
  await eventually(async () => (await api.import([EVENT], 'application/json')).status === 200);
});
