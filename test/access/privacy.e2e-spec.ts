import { EVENT } from '../support/client';
import { failOnTitle } from '../support/databases';
import { OPENAPI } from '../support/openapi-check';
import { Site, startService } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';

it('shows no name, address or token in any public response, nor in the most verbose log', async () => {
  const api = await (await Site.create()).spawn({ AUTH_SECRET, LOG_LEVEL: 'trace' });
  const tokens = await Promise.all(['hush-owner', 'hush-member'].map((user) => tokenFor(user)));
  const [owner, member] = tokens.map((token) => api.as(token));
  const { links } = await owner.createEvent({ tags: ['Rust'] });
  await member.post(links.members);
  expect((await owner.get(links.members)).text).toContain('hush-member@example.com');

  const paths = Object.keys(OPENAPI.paths).map((path) => path.replace(/\{\w+\}/g, '1'));
  const responses = await Promise.all([
    ...paths.flatMap((path) => [api.get(path), api.as(`${tokens[0]}x`).get(path)]),
    api.get(`/hush@example.com?access_token=${tokens[0]}`),
    api.get(`/api/events/hush@example.com?from=hush@example.com`),
    owner.post('/api/events', { ...EVENT, 'hush@example.com': 1 }),
    owner.import('title,date,hush@example.com\nhush@ex.co,hush@example.com,1', 'text/csv'),
  ]);
  const { stdout, stderr } = await api.command.kill('SIGTERM');
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toEqual([expect.stringMatching(/^database: /), ...Array(responses.length + 3).fill('request')]);

  const everything = JSON.stringify(responses.map(({ headers, text }) => [headers, text])) + stdout + stderr;
  for (const secret of ['hush', AUTH_SECRET, ...tokens.flatMap((token) => token.split('.').slice(1))])
    expect(everything).not.toContain(secret);
});

it('keeps two people’s Idempotency-Key apart', async () => {
  const api = await startService({ AUTH_SECRET });
  const people = await Promise.all(
    ['ada', 'sam'].map(async (user) => (await signIn(api, user)).with({ 'idempotency-key': 'same' })),
  );
  const first = await Promise.all(people.map((person) => person.createEvent()));
  expect(first[0].id).not.toBe(first[1].id);
  expect(await Promise.all(people.map((person) => person.createEvent()))).toEqual(first);
});

it('erases a person’s idempotency records with them, and nobody else’s', async () => {
  const site = await Site.create({ AUTH_SECRET });
  const api = (await site.start()).with({ 'idempotency-key': 'same' });
  const [ada, sam] = [await signIn(api, 'ada'), await signIn(api, 'sam')];
  const [, kept] = [await ada.createEvent(), await sam.createEvent()];
  expect((await ada.delete('/api/me')).status).toBe(204);
  expect(await site.sql('SELECT * FROM idempotency_keys')).toHaveLength(1);
  expect(await sam.createEvent()).toEqual(kept);
});

it('keeps no record of one who reads what is public', async () => {
  const site = await Site.create({ AUTH_SECRET });
  const reader = await signIn(await site.start(), 'reader');
  for (const path of ['/api/events', '/api/tags', '/health']) await reader.read(path);
  expect(await site.sql('SELECT id FROM people')).toEqual([]);
  await reader.read('/api/me');
  expect(await site.sql('SELECT id FROM people')).toHaveLength(1);
});

it('masks a secret, a token and an address in what it logs of a failure', async () => {
  const site = await Site.create({ AUTH_SECRET });
  const api = await site.spawn();
  const token = await tokenFor('sam');
  await site.sql(...failOnTitle(site.databaseUrl, EVENT.title, `${AUTH_SECRET} eyJa.b.c hush@example.com`));
  expect((await api.as(token).post('/api/events', EVENT)).status).toBe(500);
  const { stderr } = await api.command.kill('SIGTERM');
  expect(stderr).toContain('******** ******** ********');
  expect(stderr).not.toMatch(new RegExp(`${AUTH_SECRET}|eyJa|hush`));
});
