import { countStatuses, EVENT, times } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { startNginx } from './nginx';

it("keeps the port in Location behind the docs' nginx sample, which takes no client's word", async () => {
  const site = await Site.create({ AUTH_SECRET, TRUST_PROXY: 'loopback', RATE_LIMIT: '3' }, 'sqlite');
  const api = await startNginx((await site.start()).url);

  const { headers } = await (
    await signIn(api, 'sam')
  ).post('/api/events', EVENT, { 'x-forwarded-host': 'example.com' });
  expect(headers.location).toBe(`${api.url}/api/events/1`);
  const reads = await times(5, (index) => api.get('/api/tags', { 'x-forwarded-for': `192.0.2.${index}` }));
  expect(countStatuses(reads)).toEqual({ 200: 2, 429: 3 });
});
