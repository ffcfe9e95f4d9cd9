// On a server, tests hand their databases on to one another. None may notice what an earlier one did.
import { EVENT } from './client';
import { failOnTitle } from './databases';
import { Site } from './site';
import { AUTH_SECRET, signIn } from './tokens';

it.each([
  ['at first', false],
  ['after a test that wrote rows', true],
  ['after a test that added a trigger', false],
])('gives an empty database whose ids start at 1 %s', async (_when, addsTrigger) => {
  const site = await Site.create({ AUTH_SECRET });
  expect(await site.sql('SELECT id FROM people')).toEqual([]);
  expect(await site.sql('SELECT id FROM log_state')).toEqual([{ id: 1 }]);
  const api = await signIn(await site.start(), 'admin', { admin: true });
  expect((await api.createEvent({ tags: ['Rust'] })).id).toBe(1);
  expect(await api.read('/api/tags')).toMatchObject([{ id: 1 }]);
  if (addsTrigger) await site.sql(...failOnTitle(site.databaseUrl, EVENT.title));
});
