import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startMailServer } from '../mail/mail-server';
import { Site } from '../support/site';
import { Visitor } from './visitor';

const GUIDE = readFileSync(join(__dirname, '../../docs/meetup.md'), 'utf8');

it('runs a meetup with the settings of the guide, and logs no address or key', async () => {
  const [mail, site] = [await startMailServer(), await Site.create({ LOG_LEVEL: 'trace', ACCESS_LOG: 'on' })];
  site.write('.env', /```sh\n([^`]+)```/.exec(GUIDE)?.[1] ?? '');
  expect((await site.run(['auth', 'init'])).status).toBe(0);
  expect((await site.run(['secrets', 'set', 'SMTP_URL'], {}, mail.env.SMTP_URL)).status).toBe(0);
  const api = await site.spawn();
  const keys: string[] = [];
  async function confirm(visitor: Visitor, email: string, button: string, typed = {}) {
    const { text = '' } = await mail.next(email, () => visitor.press(button, { email, ...typed }));
    const [path, key] = /\/sign-in\/link\?key=(\w+)/.exec(text) as string[];
    keys.push(key);
    return visitor.open(path);
  }

  const organiser = await new Visitor(api).open('/manage');
  await (await confirm(organiser, 'you@example.com', 'E-mail me a link')).press('Sign in');
  await (
    await organiser.follow('New event')
  ).press('Publish', { title: 'Rust', day: '2131-01-09', time: '18:30', repeat: 'nth' });
  expect((await api.read('/api/events')).at(-1).date).toBe('2132-01-08T18:30');

  const member = await new Visitor(api).open(organiser.path);
  await (await confirm(member, 'sam@example.com', 'Join', { name: 'Sam' })).press('Sign in and join');
  expect((await organiser.open(`${organiser.path}/door?q=sam@example.com`)).text).toContain('1 with a seat');

  const { stdout, stderr } = await api.command.kill('SIGTERM');
  expect(stdout + stderr).toContain('/sign-in/link');
  expect(stdout + stderr).not.toContain('"level":"warn"');
  for (const secret of [...keys, 'sam@', 'you@']) expect(stdout + stderr).not.toContain(secret);
});

it.each([
  ['off', false],
  ['on', true],
])('with SITE=%s, loading its code is %s', async (SITE, isLoaded) => {
  const site = await Site.create({ SITE });
  const probe = site.write(
    'probe.cjs',
    "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')))",
  );
  const { command } = await site.spawn({ NODE_OPTIONS: `--require ${probe}` });
  const { stdout } = await command.kill('SIGTERM');
  expect(stdout).toContain('create-app.js');
  expect(/dist.site.|node_modules.(preact|markdown-it)/.test(stdout)).toBe(isLoaded);
});

it('does not start with a file that is missing', async () => {
  const { status, stderr } = await (await Site.create({ SITE: 'on', SITE_ABOUT_FILE: 'missing.md' })).run([]);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/SITE_ABOUT_FILE names .*missing\.md/);
});
