import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, countStatuses, EVENT, times } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { freePort, ServerHome } from './private-servers';

it("keeps the port in Location behind the docs' nginx sample, which takes no client's word", async () => {
  const site = await Site.create({ AUTH_SECRET, TRUST_PROXY: 'loopback', RATE_LIMIT: '3' }, 'sqlite');
  const { port: servicePort } = new URL((await site.start()).url);
  const docs = readFileSync(join(__dirname, '../../docs/production.md'), 'utf8');
  const sample = /```nginx\n(.*?)```/s.exec(docs)?.[1].replace(':5000', `:${servicePort}`);
  const [home, port] = [new ServerHome(), await freePort()];
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${use};`,
  );
  const settings = home.write(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${folders.join(' ')} server { listen 127.0.0.1:${port}; ${sample} } }`,
  );
  const api = new Client(`http://127.0.0.1:${port}`);
  await home.serve(['nginx', '-p', home.folder, '-e', 'stderr', '-c', settings], 'SIGKILL', () =>
    api.read('/health'),
  );

  const { headers } = await (
    await signIn(api, 'sam')
  ).post('/api/events', EVENT, { 'x-forwarded-host': 'example.com' });
  expect(headers.location).toBe(`${api.url}/api/events/1`);
  const reads = await times(5, (index) => api.get('/api/tags', { 'x-forwarded-for': `192.0.2.${index}` }));
  expect(countStatuses(reads)).toEqual({ 200: 2, 429: 3 });
});
