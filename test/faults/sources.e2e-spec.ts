import { calendarOf } from '../files/calendars';
import { createSite, entry, SECRET_PATH, startCalendar } from '../sources/following';
import { titlesOf } from '../support/client';
import { signIn } from '../support/tokens';
import { eventually } from '../support/waiting';

it('loses nothing when it is killed in the middle of a fetch, or of the storing', async () => {
  const site = await createSite();
  const many = Array.from({ length: 6000 }, (_, index) => entry(String(index), 1 + (index % 300)));
  const calendar = await startCalendar();
  calendar.answer = (_request, response) => response.write(calendarOf(...many).slice(0, 50_000));
  const start = () => site.spawn({ LOG_LEVEL: 'trace' });
  const first = await start();
  await (await signIn(first, 'admin', { admin: true })).post('/api/sources', { url: calendar.address });
  await eventually(() => calendar.requests.length);
  await first.command.kill('SIGKILL');

  calendar.publish(...many);
  const second = await start();
  await eventually(async () => (await second.read('/api/events?limit=1')).length);
  await second.command.kill('SIGKILL');

  const third = await start();
  const { body } = await (await signIn(third, 'admin', { admin: true })).post('/api/sources/1/refresh');
  const titles = titlesOf(await third.read('/api/events'));
  expect([body.error, titles.length, new Set(titles).size]).toEqual([null, 6000, 6000]);
  for (const { command } of [first, second, third])
    expect(command.stdout + command.stderr).not.toContain(SECRET_PATH);
});

it('ends a fetch after 30 seconds, and keeps the source from the other instance until then', async () => {
  const site = await createSite();
  const [api] = [await site.start(), await site.start()];
  const admin = await signIn(api, 'admin', { admin: true });
  const calendar = await startCalendar();
  calendar.answer = (_request, response) => response.write('BEGIN:VCALENDAR');
  await admin.post('/api/sources', { url: calendar.address });
  const error = await eventually(async () => (await admin.read('/api/sources/1')).error, 45_000);
  expect([error, calendar.requests.length]).toEqual([expect.stringContaining('within 30 seconds'), 1]);
});
