import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';
import { text } from 'node:stream/consumers';
import { Client, EVENT } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET } from '../support/tokens';
import { sleep } from '../support/waiting';

let site: Site;
beforeEach(() => (site = new Site({ PORT: '0' })));

it('serves with no arguments on a private SQLite file, and says where, with no other word', async () => {
  const api = await site.spawn();
  await api.createEvent();
  const file = site.path('data/coding-events.sqlite');
  for (const suffix of ['', '-wal']) expect(statSync(file + suffix).mode & 0o777).toBe(0o600);
  expect(await api.command.kill('SIGTERM')).toEqual({
    status: 0,
    stderr: expect.stringMatching(`^{"level":"info",.*"msg":"database: ${file}"}\n$`),
    stdout: [
      `Coding Events API is listening on ${api.url}`,
      `  Documentation  ${api.url}/`,
      `  Database       ${file}`,
      '  Access         open: anyone who can connect may write\n',
    ].join('\n'),
  });
});

it('answers on each loopback address that the machine has', async () => {
  const { port } = new URL((await site.start()).url);
  const hasIpv6 = Object.values(networkInterfaces())
    .flat()
    .some((address) => address?.address === '::1');
  for (const host of ['127.0.0.1', ...(hasIpv6 ? ['[::1]'] : [])])
    expect((await new Client(`http://${host}:${port}`).get('/health')).status).toBe(200);
});

it('lets flags override the environment', async () => {
  const api = await site.spawn({ PORT: 'nonsense', HOST: '0.0.0.0' }, [
    'serve',
    '--port',
    '0',
    '--host',
    '127.0.0.1',
  ]);
  expect(api.url).toMatch('http://127.0.0.1:');
});

it.each(['SIGTERM', 'SIGINT'] as const)(
  'finishes a running request on %s, and closes the database',
  async (signal) => {
    const api = await site.spawn();
    const body = JSON.stringify(EVENT);
    const socket = connect(Number(new URL(api.url).port), '127.0.0.1');
    await once(socket, 'connect');
    socket.write(
      `POST /api/events HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`,
    );
    await api.get('/health');
    const ended = api.command.kill(signal);
    await sleep(400);
    socket.write(body);

    expect(await text(socket)).toMatch(/^HTTP\/1.1 201/);
    expect((await ended).status).toBe(0);
    expect(existsSync(site.path('data/coding-events.sqlite-wal'))).toBe(false);
    expect(await (await site.start()).read('/api/events')).toHaveLength(1);
  },
);

it('lists every bad setting with its source in one message, without a stack or a secret', async () => {
  site.write('.env', 'LOG_LEVEL=loud\nAUTH_SECRET=hush');
  const { status, stdout, stderr } = await site.run([], {
    PORT: 'x',
    DATABASE_URL: 'postgres://hush:hush@hush',
  });
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr.split('\n')).toEqual([
    'error: these settings need a change:',
    '  PORT (from environment) must be a whole number from 0 to 65535',
    '  DATABASE_URL (from environment) must name the database',
    expect.stringContaining('LOG_LEVEL (from .env) must be one of'),
    expect.stringContaining('AUTH_SECRET (from .env) must be at least 32 bytes'),
    '',
  ]);
  expect(stderr).not.toContain('hush');
});

it('names the setting to change when the port is taken', async () => {
  const { port } = new URL((await site.start()).url);
  expect(await site.run([], { PORT: port })).toMatchObject({
    status: 1,
    stderr: `error: port ${port} is taken by another program; choose another with PORT or --port\n`,
  });
});

it('lists the settings with their sources, and masks the secrets', async () => {
  site.write('.env', 'LOG_LEVEL=warn');
  const env = { PORT: undefined, AUTH_SECRET, DATABASE_URL: 'mysql://hush:hush@hush/hush' };
  const [json, table] = [await site.run(['config', '--json'], env), await site.run(['config'], env)];
  expect(JSON.parse(json.stdout)).toMatchObject({
    PORT: { value: '5000', source: 'default' },
    LOG_LEVEL: { value: 'warn', source: '.env' },
    DATABASE_URL: { value: '********', source: 'environment' },
    AUTH_SECRET: { value: '********', source: 'environment' },
  });
  expect(table.stdout).toMatch(/^LOG_LEVEL +warn +\.env$/m);
  expect(json.stdout + table.stdout).not.toMatch(new RegExp(`hush|${AUTH_SECRET}`));
});

it.each([
  '',
  'serve',
  'config',
  'secrets',
  'secrets set',
  'auth init',
  'token',
  'import',
  'backup',
  'restore',
])('has help for "%s"', async (command) => {
  expect(await site.run([...command.split(' ').filter(Boolean), '--help'])).toEqual({
    status: 0,
    stdout: expect.stringContaining(`Usage: coding-events ${command}`),
    stderr: '',
  });
});

it.each([
  'sevre',
  '--colour',
  'serve --port http',
  'backup',
  'secrets',
  'secrets set A=b',
  'token sam --expires soon',
  'import a.csv --date-order ymd',
])('exits with 2 for the wrong call "%s"', async (call) => {
  expect(await site.run(call.split(' '))).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/error|Usage/),
  });
});
