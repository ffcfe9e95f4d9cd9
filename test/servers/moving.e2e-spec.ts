import { times } from '../support/client';
import { SERVERS } from '../support/databases';
import { Load } from '../support/load';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';

it('carries a backup taken under load from SQLite through PostgreSQL and MariaDB back to SQLite', async () => {
  let site = await Site.create({}, 'sqlite');
  let api = await site.spawn();
  await times(1200, (index) =>
    api.createEvent({
      title: `Crab 🦀 number ${index}`,
      date: '2020-07-15T23:07:54.6135516-05:00',
      tags: ['résumé', `tag ${index % 7}`],
    }),
  );

  for (const next of [SERVERS.PostgreSQL, SERVERS.MariaDB, 'sqlite']) {
    const settled = (await api.get('/api/events')).text;
    const deleted = await api.createEvent();
    await api.delete(deleted.links.self);
    const load = new Load();
    const running = load.run(api, 4);
    await eventually(() => load.acknowledged > 20);
    expect(await site.run(['backup', 'backup.sqlite'])).toMatchObject({
      status: 0,
      stderr: site.databaseNotice,
    });
    load.stop();
    await running;
    await load.expectNothingLost(api);

    const file = site.path('backup.sqlite');
    site = await Site.create({}, next);
    expect(await site.run(['restore', file])).toMatchObject({ status: 0, stderr: site.databaseNotice });
    api = await site.spawn();
    const { text, body } = await api.get('/api/events');
    expect(text.startsWith(settled.slice(0, -1))).toBe(true);
    // What the load wrote is whole: no event came without its tag.
    const written = body.filter(({ id }) => id > deleted.id);
    expect(new Set(written.map(({ tags }) => tags.join()))).toEqual(new Set(['load']));
    expect((await api.createEvent()).id).toBeGreaterThan(written.at(-1).id);
  }
});

it.each(Object.entries(SERVERS))(
  'does not give the highest id out again on %s, although its event was deleted',
  async (_name, server) => {
    const [source, target] = [await Site.create({}, 'sqlite'), await Site.create({}, server)];
    const api = await source.start();
    await times(3, () => api.createEvent());
    await api.delete('/api/events/3');
    await source.run(['backup', 'backup.sqlite']);
    await target.run(['restore', source.path('backup.sqlite')]);
    expect((await (await target.start()).createEvent()).id).toBe(4);
  },
);
