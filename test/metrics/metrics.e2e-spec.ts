import { DataSource } from 'typeorm';
import { Gauges } from '../../src/common/gauges';
import { type Client, times } from '../support/client';
import { Site, startService } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually } from '../support/waiting';

const METRICS_TOKEN = 'a-secret-for-prometheus';

async function figuresOf(api: Client): Promise<Record<string, number>> {
  const samples = (await api.read('/metrics')).matchAll(/^([^#\n].*) (\S+)$/gm);
  return Object.fromEntries([...samples].map(([, name, value]) => [name, Number(value)]));
}

it('counts requests from the start, by route pattern and status, beside the figures of the process', async () => {
  const api = await startService();
  await api.createEvent();
  for (const path of ['/api/events/1', '/EVENTS/1/', '/api/events/2', '/hush', '/hush/more'])
    await api.get(path);
  const figures = await figuresOf(api);
  const found = 'method="GET",route="/api/events/:id",status="200"';
  expect(figures).toMatchObject({
    [`coding_events_http_requests_total{${found}}`]: 2,
    'coding_events_http_requests_total{method="GET",route="/api/events/:id",status="404"}': 1,
    'coding_events_http_requests_total{method="POST",route="/api/events",status="201"}': 1,
    'coding_events_http_requests_total{method="GET",route="unmatched",status="404"}': 2,
    [`coding_events_http_request_duration_seconds_count{${found}}`]: 2,
    [`coding_events_http_request_duration_seconds_bucket{${found},le="10"}`]: 2,
    [`coding_events_http_request_duration_seconds_bucket{${found},le="+Inf"}`]: 2,
  });
  expect(figures[`coding_events_http_request_duration_seconds_sum{${found}}`]).toBeGreaterThan(0);
  expect(figures.process_resident_memory_bytes).toBeGreaterThan(1e6);
  expect(Object.keys(figures).join()).not.toContain('hush');
});

it('answers what Prometheus asks for', async () => {
  const accept = 'application/openmetrics-text;version=1.0.0,text/plain;version=0.0.4;q=0.5';
  expect(await (await startService()).get('/metrics', { accept })).toMatchObject({
    status: 200,
    headers: { 'content-type': 'text/plain; version=0.0.4; charset=utf-8', 'cache-control': 'no-store' },
  });
});

it('shows the writes that wait', async () => {
  const api = await (await Site.create({}, 'sqlite')).start();
  const holder = api.app.get(DataSource).createQueryRunner();
  await holder.startTransaction();
  const writes = times(5, () => api.createEvent());
  await eventually(async () => (await figuresOf(api)).coding_events_write_queue_length >= 6);
  await holder.commitTransaction();
  await writes;
  await eventually(async () => (await figuresOf(api)).coding_events_write_queue_length === 0);
});

it("reads other modules' gauges at each scrape, and leaves out one that fails", async () => {
  const api = await startService();
  const gauges = api.app.get(Gauges);
  let reads = 0;
  for (const kind of ['a "b"', 'c'])
    gauges.register({
      name: 'parcels',
      help: 'Parcels.',
      labels: ['kind'],
      read: async () => [{ labels: { kind }, value: 7 }],
    });
  gauges.register({ name: 'reads', help: 'Reads.', read: async () => ++reads });
  gauges.register({ name: 'broken', help: 'Broken.', read: () => Promise.reject(new Error('away')) });
  await figuresOf(api);
  const figures = await figuresOf(api);
  expect(figures).toMatchObject({
    'coding_events_parcels{kind="a \\"b\\""}': 7,
    'coding_events_parcels{kind="c"}': 7,
    coding_events_reads: 2,
  });
  expect(figures).not.toHaveProperty('coding_events_broken');
});

it.each([
  ['with tokens', { AUTH_SECRET, METRICS_TOKEN }, [401, 401, 403, 200, 200]],
  ['with tokens and no METRICS_TOKEN', { AUTH_SECRET }, [401, 401, 403, 200, 401]],
  ['with AUTH=off', { AUTH: 'off', METRICS_TOKEN }, [401, 401, 401, 401, 200]],
  ['with AUTH=off and no METRICS_TOKEN', { AUTH: 'off' }, [403, 403, 403, 403, 403]],
])(
  '%s, answers nobody, a wrong token, a person, an admin and METRICS_TOKEN',
  async (_mode, env, statuses) => {
    const api = await startService(env);
    const callers = [
      api,
      api.as(`${METRICS_TOKEN}x`),
      await signIn(api, 'sam'),
      await signIn(api, 'ada', { admin: true }),
      api.as(METRICS_TOKEN),
    ];
    const responses = await Promise.all(callers.map((caller) => caller.get('/metrics')));
    expect(responses.map(({ status }) => status)).toEqual(statuses);
  },
);

it('keeps METRICS_TOKEN secret, and opens nothing else with it', async () => {
  const site = await Site.create({ AUTH_SECRET, METRICS_TOKEN });
  const scraper = (await site.start()).as(METRICS_TOKEN);
  for (const path of ['/api/me', '/api/events']) expect((await scraper.get(path)).status).toBe(401);
  expect((await scraper.post('/api/tags', { name: 'Rust' })).status).toBe(401);
  expect((await site.settings()).secrets).toContain(METRICS_TOKEN);
});
