import { once } from 'node:events';
import { connect } from 'node:net';
import { EVENT } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

async function requestLinesOf({ command }) {
  const { stderr } = await command.kill('SIGTERM');
  const lines = stderr.split('\n').filter(Boolean);
  return lines.map((line) => JSON.parse(line)).filter(({ msg }) => msg === 'request');
}

it('writes a line for each request, whatever the level, with nothing that a user typed', async () => {
  const site = await Site.create({ AUTH_SECRET, ACCESS_LOG: 'on', CORS_ORIGINS: '*', RATE_LIMIT: '5' });
  const api = await site.spawn();
  const sam = await signIn(api, 'sam');
  const responses = [
    await sam.post('/api/events', EVENT),
    await api.get('/events/1'),
    await api.get('/hush?q=sam@example.com'),
    await api.send('OPTIONS', '/api/events', undefined, { origin: 'https://example.com' }),
  ];
  const socket = connect(Number(new URL(api.url).port), '127.0.0.1');
  socket.write(
    'PUT /api/events/1 HTTP/1.1\r\nhost: localhost\r\ncontent-length: 9\r\nexpect: 100-continue\r\n\r\n',
  );
  await once(socket, 'data');
  socket.resetAndDestroy();

  const lines = await requestLinesOf(api);
  expect(lines).toMatchObject([
    { level: 'info', method: 'POST', route: '/api/events', status: 201, personId: 1 },
    { method: 'GET', route: '/api/events/:id', status: 200, personId: null },
    { method: 'GET', route: null, status: 404 },
    { method: 'OPTIONS', status: 204 },
    { method: 'PUT', route: '/api/events/:id', status: 499 },
  ]);
  expect(lines.slice(0, 4)).toMatchObject(
    responses.map(({ headers }) => ({ requestId: headers['x-request-id'], ms: expect.any(Number) })),
  );
  expect(JSON.stringify(lines)).not.toMatch(/hush|sam|eyJ/);
});

it('is off by default', async () => {
  const api = await (await Site.create({ LOG_LEVEL: 'info' })).spawn();
  await api.createEvent();
  expect(await requestLinesOf(api)).toEqual([]);
});
