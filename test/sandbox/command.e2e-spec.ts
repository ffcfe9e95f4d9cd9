import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { filesOf } from '../package/guide';
import { Site, startService } from '../support/site';

it('runs with no setting, reads neither store nor vault, and removes its database when it stops', async () => {
  const site = new Site();
  site.write(
    '.env',
    'CALENDAR_NAME=From the file\nKEY_VAULT_URL=https://127.0.0.1:1\nDATABASE_URL=nonsense\n',
  );
  site.write('.microsoft/usersecrets/coding-events-api/secrets.json', '{ not JSON');
  site.write('tmp/.keep', '');
  const api = await site.spawn({ TMPDIR: site.path('tmp') }, ['sandbox', '--port', '0']);
  expect(await api.read('/api/events.ics')).toContain('From the file');
  expect(readdirSync(site.path('tmp'))).toHaveLength(2);

  expect(await api.command.kill('SIGINT')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('/sandbox/mail'),
  });
  expect(readdirSync(site.path('tmp'))).toEqual(['.keep']);
  expect(readdirSync(site.folder).sort()).toEqual(['.env', '.microsoft', 'tmp']);
});

it('names a file that is missing, and refuses files together with --empty', async () => {
  const site = new Site({ PORT: '0' });
  expect(await site.run(['sandbox', 'missing.ics'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('missing.ics'),
  });
  expect(await site.run(['sandbox', '--empty', 'a.ics'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not both'),
  });
});

it('has no routes outside the sandbox', async () => {
  const api = await startService();
  const answers = [
    api.post('/sandbox/tokens', { user: 'ada' }),
    api.get('/sandbox/mail'),
    api.post('/sandbox/reset'),
  ];
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([404, 404, 404]);
});

it('passes the client’s test of docs/sandbox.md', async () => {
  const site = new Site({ PORT: '0' });
  const { url, command } = await site.spawn({}, ['sandbox', '--empty']);
  const file = site.write('client.test.mjs', filesOf('sandbox.md').get('client.test.mjs') as string);
  const { stdout } = await promisify(execFile)(process.execPath, ['--test', '--test-reporter=tap', file], {
    env: { API_URL: url },
  });
  expect(stdout).toContain('# pass 1');
  await command.kill('SIGTERM');
});
