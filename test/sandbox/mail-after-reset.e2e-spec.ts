import { startSandbox } from '../../src';
import { onCleanup } from '../support/cleanup';
import { Client } from '../support/client';
import { eventually } from '../support/waiting';

it('sends each mail once, however long ago the sandbox was reset', async () => {
  const sandbox = await startSandbox({ settings: { LOG_LEVEL: 'error', SITE: 'off' } });
  onCleanup(() => sandbox.stop());
  const api = new Client(sandbox.url);
  const newcomer = api.as((await api.post('/sandbox/tokens', { user: 'newcomer' })).body.token);
  await sandbox.reset();
  const now = performance.now.bind(performance);
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => now() + 10_000);
  onCleanup(() => clock.mockRestore());

  expect((await newcomer.post('/api/events/1/members')).status).toBe(201);
  await eventually(async () => (await newcomer.read('/api/me/data')).outbox[0]?.outcome === 'sent');
  expect(await api.read('/sandbox/mail?to=newcomer@example.com')).toHaveLength(1);
});
