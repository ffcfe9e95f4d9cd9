import { countStatuses, EVENT, times } from '../support/client';
import { startService } from '../support/site';
import { AUTH_SECRET } from '../support/tokens';

const ONE_CLIENT = { 200: 3, 429: 7 };
const TEN_CLIENTS = { 200: 10 };

it.each([
  ['1', '192.0.2.1:5000N', ONE_CLIENT],
  ['1', '192.0.2.N:50000', TEN_CLIENTS],
  ['1', '[2001:db8::1]:5000N', ONE_CLIENT],
  ['1', '2001:db8::1:5000N', ONE_CLIENT],
  ['1', '[2001:db8::N]', ONE_CLIENT],
  ['1', '[2001:db8:N::1]:443', TEN_CLIENTS],
  ['1', '::ffff:192.0.2.N', TEN_CLIENTS],
  ['1', 'fe80::N%eth0', ONE_CLIENT],
  ['1', '192.0.2.N:1, 198.51.100.1:5000N', ONE_CLIENT],
  ['2', '192.0.2.N:1, 198.51.100.1:5000N', TEN_CLIENTS],
  ['loopback,10.0.0.0/8', '192.0.2.N:1, 10.0.0.5:4711', TEN_CLIENTS],
  ['loopback,10.0.0.0/8', '192.0.2.1:N, 10.0.0.N:4711', ONE_CLIENT],
])(
  'with TRUST_PROXY=%s ignores the ports in X-Forwarded-For: %s',
  async (TRUST_PROXY, forwarded, statuses) => {
    const api = await startService({ AUTH_SECRET, RATE_LIMIT: '3', TRUST_PROXY });
    const responses = await times(10, (index) =>
      api.get('/api/events', { 'x-forwarded-for': forwarded.replaceAll('N', `${index}`) }),
    );
    expect(countStatuses(responses)).toEqual(statuses);
  },
);

it('takes the host, its port and the scheme from one counted proxy', async () => {
  const api = await startService({ AUTH: 'off', TRUST_PROXY: '1' });
  const forwarded = { 'x-forwarded-host': 'events.example.com:8443', 'x-forwarded-proto': 'https' };
  const { headers } = await api.post('/api/events', EVENT, forwarded);
  expect(headers.location).toBe('https://events.example.com:8443/api/events/1');
});
